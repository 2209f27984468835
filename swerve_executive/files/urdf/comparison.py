"""Compares a configuration with a URDF: matches each module to a wheel, and lists what disagrees."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace

from swerve_executive.files.urdf.control import missing_states
from swerve_executive.files.urdf.defects import caster_defect, defects, trail_warning
from swerve_executive.files.urdf.description import Urdf, suggest_few
from swerve_executive.files.urdf.differences import Disagreement, differences, remark
from swerve_executive.files.urdf.linkage import linked
from swerve_executive.files.urdf.selection import select_wheels
from swerve_executive.files.urdf.skeleton import Skeleton
from swerve_executive.files.urdf.suspension import suspension_joints
from swerve_executive.files.urdf.wheel import Wheel, measure, measure_swivel
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.robot import Module


def compare(config: Config, urdf: Urdf) -> list[Disagreement]:
    """Compare each module with the joints of its names, in the frame `base_frame_id`. It never raises."""
    return [each for each in _Comparison(config, urdf) if not each.tolerated]


def remarks(config: Config, urdf: Urdf) -> list[str]:
    """What is no disagreement, but worth knowing: a calibrated value, a trail's drag, a limit that ROS enforces."""
    return list(dict.fromkeys(each.message for each in _Comparison(config, urdf) if each.tolerated))


class _Comparison:
    def __init__(self, config: Config, urdf: Urdf) -> None:
        self._config, self._urdf, frame = config, urdf, config.node.base_frame_id
        self._skeleton = Skeleton(urdf, frame if frame in urdf.links else None)
        self._named = {
            name for module in config.modules for name in (module.steering_joint, module.wheel_joint) if name
        }
        self._single = self._wheels = select_wheels(self._skeleton, config.modules[0].wheel.radius).wheels
        if not any(urdf.joints[name].mimics for name in self._named & urdf.joints.keys()):
            with contextlib.suppress(InputError):  # each mimic is then listed
                self._wheels = linked(urdf, self._single)
        self._matched: dict[str, Wheel] = {}
        self._span = max(math.hypot(a.x - b.x, a.y - b.y) for a in config.modules for b in config.modules)

    def __iter__(self) -> Iterator[Disagreement]:
        frame, joints = self._config.node.base_frame_id, self._urdf.joints
        if frame not in self._urdf.links:
            where = f"positions are compared in {self._skeleton.base}"
            yield Disagreement(f"base_frame_id is {frame}, which is no link of the URDF; {where}")
        if not self._wheels and not any(joints[name].moves for name in self._named & joints.keys()):
            first = next(module.wheel_joint for module in self._config.modules if module.driven)
            yield Disagreement(f"the URDF has no wheel that turns, not even {first}, so nothing is compared")
            return
        for module in self._config.modules:
            yield from self._module(module)
        free = {module.steering_joint for module in self._config.modules if not module.driven}
        for wheel in self._wheels:
            name = wheel.wheel_joint
            if name not in self._named and wheel.steering_joint not in free:
                yield Disagreement(f"modules leaves out the URDF's wheel {name}; add it, or it may be dragged")
            elif wheel.driven_joint in self._urdf.motors and name not in self._named:
                message = f"no module has the wheel_joint {name}, which has a motor in the URDF and may be dragged"
                yield Disagreement(message)
        yield from map(Disagreement, missing_states(self._urdf.robot, self._config))
        yield from self._suspension()

    def _module(self, module: Module) -> Iterator[Disagreement]:
        where, joints, skeleton = f"module.{module.name}", self._urdf.joints, self._skeleton
        for key, name in (("steering_joint", module.steering_joint), ("wheel_joint", module.wheel_joint)):
            if name and name not in joints:
                turning = [joint.name for joint in joints.values() if joint.turns]
                yield Disagreement(f"{where}.{key} is {name}, which the URDF lacks; {suggest_few(name, turning)}", True)
        wheel, joint = self._wheel_of(module), joints.get(module.wheel_joint or module.steering_joint)
        if joint and not wheel:
            if not joint.turns or skeleton.swivels(joint) == module.driven:
                key, task = ("wheel_joint", "rolls") if module.driven else ("steering_joint", "steers")
                about = f"{'turns' if module.driven else 'does not turn'} about the z of {skeleton.base}"
                does = about if joint.turns else f"is {joint.kind}"
                yield Disagreement(f"{where}.{key} is {joint.name}, which {does} in the URDF and {task} no wheel", True)
                return
            wheel = measure(skeleton, joint) if module.driven else measure_swivel(skeleton, joint, module.steering_zero)
        if not wheel:
            return
        self._matched[module.name] = wheel = replace(wheel.facing(module.steering_zero), driven=module.driven)
        if wheel.steering_joint != module.steering_joint and module.steering_joint in ("", *joints):
            yield Disagreement(
                f"{where}.steering_joint is {module.steering_joint or 'not set'}, but in the URDF "
                f"{wheel.steering_joint or 'no joint'} steers {wheel.wheel_joint}",
                True,
            )
        yield from differences(module, wheel, self._span)
        yield from self._defects(module, wheel)

    def _wheel_of(self, module: Module) -> Wheel | None:
        """A driven module is known by its wheel joint; a free one by its steering joint, if any, and its place."""
        if module.driven:
            return next((wheel for wheel in self._wheels if wheel.driven_joint == module.wheel_joint), None)
        alike = [wheel for wheel in self._wheels if wheel.steering_joint == module.steering_joint]
        fitting = [wheel.facing(module.steering_zero) for wheel in alike]
        place = (module.x, module.y, module.wheel_offset)
        return min(fitting, key=lambda wheel: math.dist((wheel.x, wheel.y, wheel.offset), place), default=None)

    def _defects(self, module: Module, wheel: Wheel) -> Iterator[Disagreement]:
        where = f"module.{module.name}: in the URDF,"
        for part in wheel.parts:
            yield from (Disagreement(f"{where} {defect}") for defect in defects(self._skeleton, part))
        for joint in wheel.motor_joints:
            if joint.mimics:
                yield Disagreement(f"{where} {joint.name} mimics {joint.mimics}; name only joints that have motors")
        if defect := caster_defect(self._urdf, wheel, self._single, module.wheel.radius):
            yield Disagreement(f"{where} {defect}", True)
        elif wheel.trails:
            yield remark(trail_warning(wheel, module.steering.max_rate))

    def _suspension(self) -> Iterator[Disagreement]:
        names = list(self._matched)
        drawn = suspension_joints(self._skeleton, list(self._matched.values()))
        for given in self._config.suspensions if len(names) == len(self._config.modules) else ():
            where = f"suspension.{given.name}"
            same = [
                mount
                for mount in drawn
                if given.joint in (mount.joint.name, mount.leader.joint.name)
                and {names[index] for index in mount.wheels} == set(given.modules)
            ]
            if not same:
                yield Disagreement(f"{where}: in the URDF, {given.joint} does not move exactly its modules")
                continue
            ratio = 1.0 if given.joint == same[0].joint.name else same[0].leader.multiplier
            ours = [part * given.multiplier / math.hypot(*given.axis) for part in given.axis]
            if math.dist(ours, ratio * same[0].axis) > 0.02 or same[0].joint.turns != (given.type == "revolute"):
                message = f"{where}: its type, axis and multiplier do not move as the URDF's {same[0].joint.name} does"
                yield Disagreement(message)
