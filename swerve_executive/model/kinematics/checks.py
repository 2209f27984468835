"""Checks the arguments of the kinematics library, and raises `InputError` for bad ones."""

from __future__ import annotations

from collections.abc import Sized

from swerve_executive.model.errors import InputError


def check_count(name: str, values: Sized, count: int) -> None:
    if len(values) != count:
        raise InputError(f"{name} has {len(values)} entries; give {count}, one for each module")


def check_positive(**values: float) -> None:
    for name, value in values.items():
        if not value > 0:
            raise InputError(f"{name} is {value}; give a number above 0")
