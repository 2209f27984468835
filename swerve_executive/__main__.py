"""`python -m swerve_executive` is the `swerve-executive` program."""

import sys

from swerve_executive.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
