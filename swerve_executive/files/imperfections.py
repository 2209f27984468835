"""Reads the simulated robot's imperfections, such as lag and noise, from a scenario or the command line."""

from __future__ import annotations

from swerve_executive.files import fields
from swerve_executive.model.imperfections import IMPERFECTIONS, Imperfections


def read_imperfections(value: object) -> dict[str, float | bool]:
    """The fields of `Imperfections` that a group sets, checked."""
    given = {
        key: (fields.flag if IMPERFECTIONS[key].kind is bool else fields.number)(key, item)
        for key, item in fields.group("", value, tuple(IMPERFECTIONS)).items()
    }
    Imperfections(**given)  # type: ignore[arg-type]
    return given
