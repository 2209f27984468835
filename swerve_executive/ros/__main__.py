"""`python -m swerve_executive.ros --ros-args --params-file FILE` starts the node."""

import sys

from swerve_executive.ros.main import main

sys.exit(main())
