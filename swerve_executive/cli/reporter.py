"""Hands a simulated run's ticks to the report, with a mark for each thing that was done to the robot."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from swerve_executive.executive.executive import Executive
from swerve_executive.files.conditions import Conditions
from swerve_executive.model.values import Twist
from swerve_executive.report.track import Frame, Track
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick


class Reporter:
    def __init__(self, track: Track, executive: Executive, runner: Runner) -> None:
        self._track, self._executive, self._rig = track, executive, runner.rig
        self._runner, self._conditions = runner, runner.rig.conditions

    def add(self, tick: Tick) -> None:
        before, self._conditions = self._conditions, self._rig.conditions
        if before is not self._conditions:
            for change in _changes(before, self._conditions, [module.name for module in self._track.config.modules]):
                self._track.mark(change)
        obstacles = self._track.obstacles
        obstacles.walls = self._runner.lidars.world.walls
        if before.boxes is not self._conditions.boxes:
            obstacles.boxes.append((self._track.ticks, self._conditions.boxes))
        if self._executive.config.footprint:
            obstacles.add_stop(self._track.ticks, lambda: self._executive.stopping_path)
        for method, arguments in tick.calls:
            if method == "see":  # the report's clock is the run's, whatever is done to the executive's
                arguments = (*arguments[:2], arguments[2] - self._conditions.clock_shift, *arguments[3:])
            self._track.call(method, *arguments)
        for name in self._conditions.frames:
            self._track.place_frame(name, self._runner.localiser.origin(name, tick.t).pose)
        tree, orders = self._executive.tree_state, self._executive.mission_orders
        self._track.add(Frame(tick.t, tick.output, tick.joints, tick.command, tree, tick.pose, orders))


def _changes(old: Conditions, new: Conditions, names: Sequence[str]) -> Iterator[str]:
    for index in sorted(old.jammed ^ new.jammed):
        yield f"{names[index]} {'jams' if index in new.jammed else 'is freed'}"
    for was, holds, begins, ends in (
        (old.power, new.power, "the power returns", "the power is cut"),
        (old.joint_states, new.joint_states, "joint states return", "joint states cease"),
        (old.imu, new.imu, "the IMU reports", "the IMU falls silent"),
        (old.lidar, new.lidar, "the lidars report", "the lidars fall silent"),
        (old.pushed != Twist(), new.pushed != Twist(), "it is pushed", "the push ends"),
        (bool(old.steered_by_hand), bool(new.steered_by_hand), "it is steered by hand", "the hand lets go"),
    ):
        if was != holds:
            yield begins if holds else ends
    for index, name in enumerate(names):
        if (scale := new.wheel_scale.get(index, 1.0)) != old.wheel_scale.get(index, 1.0):
            yield f"{name} reads {scale:g} times its speed"
        if jump := new.wheel_shift.get(index, 0.0) - old.wheel_shift.get(index, 0.0):
            yield f"the encoder of {name} jumps by {jump:g} rad"
    if new.boxes != old.boxes:
        yield "boxes are put down" if new.boxes else "the boxes are taken away"
    if new.slope != old.slope:
        yield f"the slope becomes {new.slope:g} rad"
    if new.clock_shift != old.clock_shift:
        yield f"the clock jumps by {new.clock_shift - old.clock_shift:g} s"
