"""`python -m swerve_executive.ros.guard` starts the guard."""

import sys

from swerve_executive.ros.guard.main import main

sys.exit(main())
