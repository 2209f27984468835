"""`python -m swerve_executive.ros.fake_robot` starts the fake robot."""

import sys

from swerve_executive.ros.fake_robot.main import main

sys.exit(main())
