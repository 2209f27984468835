"""What setup.py and package.xml ask for, the pinned versions, and the messages for libraries that are missing."""

import ast
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]


def setup_argument(name):
    nodes = ast.walk(ast.parse((ROOT / "setup.py").read_text()))
    return next(ast.literal_eval(node.value) for node in nodes if isinstance(node, ast.keyword) and node.arg == name)


def requirements(lines):
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


def pinned_versions(file):
    """Return a pair of a name and a version for each line of a constraints file."""
    pins = requirements((ROOT / "scripts/constraints" / file).read_text().splitlines())
    return [(canonicalize_name(pin.name), next(iter(pin.specifier)).version) for pin in pins]


def test_everything_that_the_scripts_install_is_pinned_to_a_version_that_is_allowed():
    extras = [line for extra in setup_argument("extras_require").values() for line in extra]
    tools = (ROOT / "scripts/requirements.txt").read_text().splitlines()
    pins = pinned_versions("current.txt")
    for wanted in requirements([*setup_argument("install_requires"), *extras, *tools]):
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions, f"{wanted.name} is not pinned; run scripts/update-constraints"
        assert all(version in wanted.specifier for version in versions), wanted


def test_the_oldest_versions_that_ci_tests_are_those_that_setup_py_allows():
    oldest = dict(pinned_versions("oldest.txt"))
    for wanted in requirements(setup_argument("install_requires")):
        for bound in (specifier.version for specifier in wanted.specifier if specifier.operator == ">="):
            assert f"{oldest[canonicalize_name(wanted.name)]}.".startswith(f"{bound}."), wanted


def test_rosdep_installs_no_simulator_joystick_or_browser_unless_it_is_asked_to():
    elements = [element for element in ElementTree.parse(ROOT / "package.xml").iter() if element.tag.endswith("depend")]
    unconditional = [element.text for element in elements if "condition" not in element.attrib]
    assert "rclpy" in unconditional
    assert [name for name in unconditional if re.search("gz|gazebo|joy|rviz|viewer|chromium|firefox", name)] == []


@pytest.mark.parametrize(
    ("entry_point", "library", "advice"),
    [
        ("main", "rclpy", "setup.bash"),
        ("guard", "rclpy", "setup.bash"),
        ("fake_robot", "rclpy", "setup.bash"),
        ("serial_board", "serial", "pip install pyserial"),
    ],
)
def test_an_executable_without_its_library_says_what_to_install_in_one_line(entry_point, library, advice, tmp_path):
    (tmp_path / "rclpy.py").touch()  # so that the check gets past rclpy where ROS is not installed
    hide = f"import sys; sys.path.append({str(tmp_path)!r}); sys.modules[{library!r}] = None"
    program = f"{hide}; from swerve_executive.ros import main; sys.exit(main.{entry_point}())"
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert advice in line
