"""The calibration page, in a real browser at 1280×720."""

import numpy as np
import pytest
from support.cli import cli

from benchmarks.calibration.drives import misbuilt, on_rough_floor

files = pytest.importorskip("benchmarks.calibration.files")
browsers = pytest.importorskip("support.browser", reason="playwright is not installed")
pytestmark = pytest.mark.slow


def test_the_first_screen_has_the_verdict_the_errors_the_changes_and_the_files(config, joints, tmp_path):
    if not browsers.find_browser("chromium"):
        pytest.skip("there is no chromium on PATH, nor in $CHROMIUM")
    random = np.random.default_rng(0)
    rows = on_rough_floor(joints, misbuilt(config, random), 0.0003, random)
    test = files.write_csv(tmp_path / "test.csv", config, rows, "steering", "wheels", "poses")
    rows["poses"][-len(rows["poses"]) // 4 :, 1:] = np.nan
    drive = files.write_csv(tmp_path / "<b>&drive.csv", config, rows, "steering", "wheels", "poses")
    report = tmp_path / "calibration.html"
    assert cli("calibrate", drive, "--test", test, "--config", "swerve", "--report", report).status == 0
    with browsers.chromium() as browser:
        page, errors = browser.new_page(viewport={"width": 1280, "height": 720}, offline=True), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(report.as_uri(), timeout=120_000)
        for selector, words in {
            "#verdict": ["The geometry is corrected"],
            ".warning": [f"of {drive} was left out"],
            "#errors": [f"the whole of {test}", "before", "after"],
            "#files": ["swerve", str(drive), str(test)],
            "#changes": ["rear_right", "steering_zero", "wheel.radius", "0.00° → "],
        }.items():
            box = page.locator(selector).bounding_box()
            assert box["y"] + box["height"] <= 720 and box["x"] + box["width"] <= 1280, selector
            assert all(word in page.text_content(selector) for word in words), selector
        page.wait_for_selector("#drives .legendtext", timeout=120_000)
        assert page.locator(".legendtext").all_text_contents() == ["truth", "before", "after", "fitted", "left out"]
        assert any("<b>&drive.csv" in name for name in page.locator("#drives .ytick").all_text_contents())
    assert errors == []
