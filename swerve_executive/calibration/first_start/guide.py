"""The dialogue of `first-start`: which joint to move, what to ask the user, and what the answers mean.

Encoders show a fault between a motor and its reading. Only an eye shows one that motor and encoder share: two joints
that have each other's names, or one that turns the other way.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from swerve_executive.calibration.first_start.moves import Joints, Move, misreading
from swerve_executive.model.config import Config
from swerve_executive.model.settings.robot import Module

STEERING_ANGLE, STEERING_SPEED = math.radians(30), 0.8  # rad, rad/s
WHEEL_SPEED = 0.3  # m/s at the tread
MIN_LAG_CHANGE = 0.02  # s by which a lag must differ from the file's: one short move tells no finer
NOTHING = "nothing"


class Person(Protocol):
    def tell(self, text: str) -> None: ...

    def confirm(self, question: str) -> bool: ...

    def choose(self, question: str, options: Sequence[str]) -> str: ...


@dataclass
class Outcome:
    changes: dict[str, object] = field(default_factory=dict)
    """Parameters that differ from the file's, by their dotted names."""
    problems: list[str] = field(default_factory=list)
    """What no parameter can mend, and what was not checked."""


class Guide:
    """Checks each joint in turn. `outcome` holds what was found so far, even if the run is cut short."""

    def __init__(self, config: Config, joints: Joints, person: Person) -> None:
        self.outcome = Outcome()
        self._config, self._joints, self._person = config, joints, person
        self._steered = _by_joint([m for m in config.modules if m.steers], "steering_joint")
        self._driven = _by_joint([m for m in config.modules if m.driven], "wheel_joint")
        self._held: dict[str, float] | None = None
        self._straight: dict[str, float] = {}
        self._headings = {module.name: math.cos(module.steering_zero) for module in config.modules if not module.steers}
        """The cosine of each wheel's heading, once it is known to point along the robot."""

    def run(self) -> Outcome:
        if self._steered and self._hold_steering():
            self._swap_joints("steering_joint", self._steered, {joint: self._steer(joint) for joint in self._steered})
        self._swap_joints("wheel_joint", self._driven, {joint: self._roll(joint) for joint in self._driven})
        return self.outcome

    def _hold_steering(self) -> bool:
        """Take the zeros, and the positions that the steering starts from. False if it must not be commanded."""
        if self._person.confirm("Take the zeros from wheels that you set straight by hand?") and self._person.confirm(
            "Let the steering motors go limp, and set every wheel along the robot with a straight edge. Are they set?"
        ):
            self._straight = dict(self._joints.positions())
            while not self._person.confirm("Take your hands away, and power the motors again. Ready?"):
                pass
        positions = self._joints.positions()
        held = {joint: positions.get(joint, 0.0) for joint in self._steered}
        for joint, position in held.items():
            steering = self._steered[joint][0].steering
            usual = max(steering.min_angle, -math.tau) - 0.1 <= position <= min(steering.max_angle, math.tau) + 0.1
            if not usual and not self._person.confirm(
                f"{joint} reads {position:.1f}, and will be sent that. Is it rad?"
            ):
                self._problem(joint, f"it reads {position:.1f}; have its driver give radians. No steering was moved")
                return False
        self._person.tell("Each steering joint will be held at the angle that it reads; a miswired one may swing.")
        self._held = held
        return True

    def _steer(self, joint: str) -> str:
        """Check one steering joint. Return the file's joint of the module that was seen to move."""
        assert self._held is not None
        steering, start = self._steered[joint][0].steering, self._held[joint]
        up, down = steering.max_angle - start, start - steering.min_angle
        angle = min(STEERING_ANGLE, 0.9 * up) if up >= min(down, STEERING_ANGLE) else -min(STEERING_ANGLE, 0.9 * down)
        size = f"by about {abs(math.degrees(angle)):.0f}°"
        if not self._person.confirm(f"Steer {_label(self._steered[joint])} slowly, {size}?"):
            return self._problem(joint, "it was not checked")
        move = self._turn(joint, angle)
        seen, sound = self._observe(move, self._steered, f"steer {size}", steering.feedback)
        back = -angle
        if sound:
            modules = self._steered[seen]
            sign = math.copysign(
                1, angle if self._person.confirm("Seen from above, did it turn anticlockwise?") else -angle
            )
            self._set(modules, "steering_sign", modules[0].steering_sign, int(sign))
            zero = modules[0].steering_zero
            if joint in self._straight:
                zero += math.remainder(-sign * self._straight[joint] - zero, math.pi)
                self._set(modules, "steering_zero", modules[0].steering_zero, round(zero, 4) + 0.0)
            if steering.feedback and not move.by_speed:
                self._set_lag(modules, "steering.lag", modules[0].steering.lag, move)
            ahead = start + math.remainder(-sign * zero - start, math.pi)
            ahead = min(max(ahead, steering.min_angle), steering.max_angle)
            self._headings |= {module.name: math.cos(zero + sign * ahead) for module in modules}
            back = ahead - start - angle
        self._person.tell("Steering it straight." if sound else "Steering it back.")
        self._turn(joint, back)
        return seen

    def _turn(self, joint: str, angle: float) -> Move:
        assert self._held is not None
        speed = min(STEERING_SPEED, self._steered[joint][0].steering.max_rate / 2)
        by_position = self._config.node.steering_interface == "position"
        move = Move.make(self._joints, joint, angle, speed, self._held if by_position else None)
        self._held = {**self._held, joint: self._held[joint] + angle}
        return move

    def _roll(self, joint: str) -> str:
        (module,) = self._driven[joint]
        if not self._person.confirm(f"Roll {module.name}'s wheel slowly, by one turn?"):
            return self._problem(joint, "it was not checked")
        speed = min(WHEEL_SPEED, module.wheel.max_speed / 2) / module.wheel.radius
        move = Move.make(self._joints, joint, math.tau, min(speed, math.tau), None)
        seen, sound = self._observe(move, self._driven, "roll by about one turn", module.wheel.feedback)
        if not sound:
            return seen
        (moved,) = self._driven[seen]
        if module.wheel.feedback:
            self._set_lag([moved], "wheel.lag", moved.wheel.lag, move)
        if abs(ahead := self._headings.get(moved.name, 0.0)) < 0.5:
            self._problem(joint, f"its sign was not checked, as {moved.name} could not be steered straight")
        else:
            forward = self._person.confirm("Did the top of the wheel move towards the robot's front?")
            self._set([moved], "wheel_sign", moved.wheel_sign, 1 if forward == (ahead > 0) else -1)
        return seen

    def _observe(self, move: Move, kind: dict[str, list[Module]], action: str, reports: bool) -> tuple[str, bool]:
        """The file's joint of the module that was seen to move, or ""; and whether motor and encoder are sound."""
        joint, labels = move.joint, {_label(modules): name for name, modules in kind.items()}
        seen, as_far = joint, True
        if not self._person.confirm(f"Did {_label(kind[joint])} {action}?"):
            seen = labels.get(self._person.choose(f"Which did {action.split()[0]}?", [*labels, NOTHING]), "")
            as_far = seen not in ("", joint) and self._person.confirm(f"Did it {action}?")
        responder = move.responder(list(kind)) or move.responder([*self._steered, *self._driven])
        if responder not in ("", joint):
            problem = f"its command moves {responder}; check the order of the controller's joints, and the cables"
        elif not seen:
            problem = "it reports a move that nobody saw; check for mock hardware, and the coupling"
            problem = problem if responder else "it does not move; check its power, its cable and its controller"
        elif reports and not responder:
            group = "steering" if kind is self._steered else "wheel"
            problem = f"it moves, but its encoder is dead; mend that, or set {group}.feedback to false"
        else:
            problem = misreading(move.shares(joint)) if reports else ""
            problem = problem or ("" if as_far else f"it did not {action}; check its driver's gear ratio and units")
        if problem:
            self._problem(joint, problem)
        return ("" if responder not in ("", joint) else seen), not problem

    def _swap_joints(self, key: str, kind: dict[str, list[Module]], seen: dict[str, str]) -> None:
        """Give each module the joint that was seen to move it, if that leaves none without one."""
        swaps = {joint: other for joint, other in seen.items() if other not in ("", joint)}
        for joint, other in swaps.items():
            if sorted(swaps) == sorted(swaps.values()):
                self._set(kind[other], key, other, joint)
            else:
                self._problem(joint, f"it moves {_label(kind[other])}, but the other joints do not fit that; run again")

    def _set(self, modules: Sequence[Module], key: str, old: object, new: object) -> None:
        if new != old:
            self.outcome.changes |= {f"module.{module.name}.{key}": new for module in modules}

    def _set_lag(self, modules: Sequence[Module], key: str, old: float, move: Move) -> None:
        if (lag := move.lag()) is not None and abs(lag - old) >= MIN_LAG_CHANGE:
            self._set(modules, key, old, lag)

    def _problem(self, joint: str, text: str) -> str:
        self.outcome.problems.append(f"{joint}: {text}")
        self._person.tell(self.outcome.problems[-1])
        return ""


def _by_joint(modules: Sequence[Module], key: str) -> dict[str, list[Module]]:
    return {getattr(one, key): [m for m in modules if getattr(m, key) == getattr(one, key)] for one in modules}


def _label(modules: Sequence[Module]) -> str:
    return "+".join(module.name for module in modules)
