"""Applies wiring mistakes to the fake robot's joints, so that `first-start` can be tried without hardware."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.parameter import parameter, parameters_of


def _joints(description: str) -> Sequence[str]:
    declared: Sequence[str] = parameter(str, (), description, is_list=True)
    return declared


@dataclass(frozen=True)
class Miswiring:
    swapped_motors: Sequence[str] = _joints("Two joints, each of whose commands drives the other's motor.")
    swapped_joints: Sequence[str] = _joints("Two joints whose motors and encoders are both swapped.")
    reversed_joints: Sequence[str] = _joints("Joints whose motor and encoder both turn the other way.")
    reversed_encoders: Sequence[str] = _joints("Joints whose reading is negated.")
    degree_encoders: Sequence[str] = _joints("Joints that report degrees.")
    dead_encoders: Sequence[str] = _joints("Joints that read 0 for ever.")
    dead_motors: Sequence[str] = _joints("Joints that ignore their commands.")

    def check(self, joints: Collection[str]) -> None:
        for key in parameters_of(Miswiring):
            names = getattr(self, key)
            for name in names:
                if name not in joints:
                    raise InputError(f"{key} has {name}, which is no joint of this robot; {suggest(name, joints)}")
            if key.startswith("swapped") and names and not len(set(names)) == len(names) == 2:
                raise InputError(f"{key} is [{', '.join(names)}]; give two joints")

    def motors(self, commands: Mapping[str, float]) -> dict[str, float]:
        """What the true joints are told."""
        wired = {_other(_other(name, self.swapped_motors), self.swapped_joints): v for name, v in commands.items()}
        return {name: self._sign(name) * value for name, value in wired.items() if name not in self.dead_motors}

    def reading(self, name: str, truth: Mapping[str, float]) -> float:
        """What is reported under this name, of the true joints' positions or velocities."""
        joint = _other(name, self.swapped_joints)
        value = self._sign(joint) * truth.get(joint, math.nan) * (-1 if joint in self.reversed_encoders else 1)
        return 0.0 if joint in self.dead_encoders else math.degrees(value) if joint in self.degree_encoders else value

    def _sign(self, joint: str) -> float:
        return -1.0 if joint in self.reversed_joints else 1.0


def _other(name: str, pair: Sequence[str]) -> str:
    return pair[1 - pair.index(name)] if name in pair else name
