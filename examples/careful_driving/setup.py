"""Installs the example with pip or with colcon. Once it is installed, a tree file can name its two behaviours."""

from setuptools import setup

setup(
    name="careful_driving",
    version="1.0",
    description="Two behaviours for swerve_executive: slow near people, and no steering while the lift is up.",
    packages=["careful_driving"],
    install_requires=["swerve_executive"],
    entry_points={
        "swerve_executive.behaviours": [
            "SlowNearPeople = careful_driving:SlowNearPeople",
            "NoSteeringWhileLifted = careful_driving:NoSteeringWhileLifted",
        ]
    },
)
