"""Asks the person beside a real robot, and connects to ROS, for `first-start` and `calibration-drive`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from types import ModuleType

from swerve_executive.model.errors import InputError


def add_robot_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", metavar="FILE", required=True, help="the robot's parameter file")
    node = "the executive's node, with its namespace (default: swerve_executive)"
    parser.add_argument("--node", metavar="NAME", default="swerve_executive", help=node)


def ros_side() -> ModuleType:
    try:
        from swerve_executive.ros import first_start
    except ImportError as error:
        raise InputError(f"this command needs ROS 2 ({error}); source its setup file first") from None
    return first_start


class Terminal:
    """Asks on standard error, so that standard output holds only the result. Nothing is taken for a yes."""

    def tell(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def confirm(self, question: str) -> bool:
        while (answer := self._ask(f"{question} [y/n]").lower()) not in ("y", "yes", "n", "no"):
            pass
        return answer.startswith("y")

    def choose(self, question: str, options: Sequence[str]) -> str:
        numbered = {str(number): option for number, option in enumerate(options, 1)}
        listed = ", ".join(f"{number} {option}" for number, option in numbered.items())
        while (answer := self._ask(f"{question} [{listed}]")) not in (*options, *numbered):
            pass
        return answer if answer in options else numbered[answer]

    def _ask(self, question: str) -> str:
        print(question, end=" ", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()):
            raise InputError("\nthere is nobody to answer; run this command in a terminal")
        return line.strip()
