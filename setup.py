"""The package's metadata, for pip and for colcon."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup
from setuptools.command.install_scripts import install_scripts

NAME = "swerve_executive"
PROGRAM = "swerve-executive"
PACKAGE = ElementTree.parse("package.xml")
SHARED = [
    path
    for folder in ("config", "launch", "scenarios", "trees", "urdf", "worlds")
    for path in sorted(Path(folder).rglob("*"))
    if path.is_file() and "__pycache__" not in path.parts
]


class InstallScripts(install_scripts):
    """Under colcon, setup.cfg sends executables to lib/ for `ros2 run`. The command line belongs on PATH too."""

    def write_script(self, script_name: str, *rest: object) -> None:
        super().write_script(script_name, *rest)
        if script_name == PROGRAM and Path(self.install_dir).name == NAME:
            super().write_script(str(Path(self.install_dir).parents[1] / "bin" / PROGRAM), *rest)


setup(
    name=NAME,
    version=PACKAGE.findtext("version"),
    description=PACKAGE.findtext("description"),
    license=PACKAGE.findtext("license"),
    python_requires=">=3.10",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    package_data={NAME: ["py.typed", "report/page/*"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        *((f"share/{NAME}/{path.parent.as_posix()}", [path.as_posix()]) for path in SHARED),
    ],
    install_requires=[
        "beautifulsoup4>=4.10",
        "numpy>=1.21",
        "plotly>=5",
        "py_trees>=2.5,<3",
        "pyserial>=3.5",
        "PyYAML>=5.4",
        "scipy>=1.8",
        "tqdm>=4.57",
        "transitions>=0.8.11",
        "xacro",
    ],
    extras_require={
        "bags": ["rosbags>=0.11,<0.12"],
        "benchmark": ["pillow", "robotpy-pathplannerlib>=2026,<2027", "robotpy-wpimath>=2026,<2027"],
        "optimum": ["casadi>=3.6,<4"],
        "docs": ["mkdocs>=1.6,<2", "mkdocs-material>=9.5", "mkdocstrings[python]"],
        "test": ["pytest"],
    },
    entry_points={
        "console_scripts": [
            f"{PROGRAM} = {NAME}.cli.main:main",
            f"{NAME} = {NAME}.ros.main:main",
            f"guard = {NAME}.ros.main:guard",
            f"fake_robot = {NAME}.ros.main:fake_robot",
            f"serial_board = {NAME}.ros.main:serial_board",
        ]
    },
    cmdclass={"install_scripts": InstallScripts},
    zip_safe=False,
)
