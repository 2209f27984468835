"""Make docs/images/report.png. Needs playwright and Chromium, as the tests do.

python scripts/report_picture.py
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))  # for `support`

from support.browser import Viewer, chromium

from swerve_executive.cli.main import main

ROOT = Path(__file__).resolve().parents[1]

with tempfile.TemporaryDirectory() as folder, chromium() as browser:
    page = Path(folder, "report.html")
    main(["run", str(ROOT / "scenarios" / "trip_to_a_shelf.yaml"), "--plant", "lagging", "--report", str(page)])
    viewer = Viewer(browser, page, device_scale_factor=1.25)
    viewer.page.click("#transitions .current")
    viewer.page.mouse.move(0, 0)
    viewer.settle()
    viewer.page.screenshot(path=ROOT / "docs" / "images" / "report.png")
    sys.exit("\n".join(viewer.trouble) or 0)
