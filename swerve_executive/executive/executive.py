"""`Executive`, the class that a program uses: it takes commands and sensor data, and returns joint commands."""

from __future__ import annotations

import contextlib
import dataclasses
from numbers import Real
from typing import Any

from py_trees.behaviour import Behaviour

from swerve_executive.executive.context import SpeedLimit
from swerve_executive.executive.cycle import Cycle
from swerve_executive.executive.inputs import (
    LARGEST,
    check_type,
    checked_command,
    number,
)
from swerve_executive.executive.joints.feedback import JointFeedback
from swerve_executive.executive.joints.takeover import unknown_motion
from swerve_executive.executive.missions.orders import MissionOrders
from swerve_executive.executive.plain_data import ListEncoder, encode_now, freeze, thaw
from swerve_executive.executive.snapshot import Snapshot, restore_snapshot, take_snapshot
from swerve_executive.executive.tree.build import build_tree, outline
from swerve_executive.executive.tree.numbering import TreeState, state_of
from swerve_executive.executive.view import BehaviourRequest
from swerve_executive.executive.watch import Watchdog
from swerve_executive.model.commands import JOBS, CheckedMission, Command, Mission
from swerve_executive.model.config import Config, check_live_changes, check_load
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Output, Task
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME, FollowPath, GoTo, checked_pose, checked_speed_limit
from swerve_executive.model.values import ImuSample, JointSample, Pose


class Executive:
    """Turns commands and measured joints into joint commands and odometry. It reads no clock and does no I/O."""

    def __init__(self, config: Config, tree: Behaviour | None = None) -> None:
        """`tree` is a py_trees tree, in place of the config's. Raises `InputError`."""
        check_type(config, Config, "the config", "load_config")
        check_load(config)
        self._given_tree = config.tree
        self.steps: list[Output] = []
        """The output of each step of 1/`rate` that the last tick took. A late tick takes several."""
        self._unused: tuple[JointSample | None, ImuSample | None] | None = None
        """The newest samples that came in ticks which were too early to take a step."""
        if tree is not None:
            check_type(tree, Behaviour, "the tree", "py_trees")
            config = dataclasses.replace(config, tree=outline(tree))
        self._cycle = Cycle(config, tree or build_tree(config.tree))

    @property
    def config(self) -> Config:
        """The parameters and the tree that the executive runs with."""
        return self._cycle.config

    @property
    def limits_in_force(self) -> Config:
        """The config whose limits bind the motion. It is `config`, except while the robot slows for lower limits."""
        return self._cycle.limit_change.in_force

    @property
    def stopping_path(self) -> list[Pose]:
        """The poses, in the base frame, through which the robot would come to rest if it braked now."""
        return self._cycle.obstacles.stopping_path(self._cycle.filter.robot, self._cycle.filter.motion)

    @property
    def root(self) -> Behaviour:
        """The py_trees tree, to look at."""
        return self._cycle.decider.root

    @property
    def visited(self) -> list[Behaviour]:
        """The behaviours that the last tick ran."""
        return self._cycle.decider.visited

    @property
    def tree_state(self) -> TreeState:
        """What the tree did in the last tick, as plain data for recordings and reports."""
        places = self._cycle.decider.places
        return tuple([state_of(node, places[id(node)]) for node in self.visited])

    @property
    def mission_root(self) -> Behaviour | None:
        """The py_trees tree of the mission that stands, to look at."""
        tree = self._cycle.missions.tree
        return tree.root if tree else None

    @property
    def mission_orders(self) -> MissionOrders | None:
        """What the mission's tree did in the last tick, for recordings and reports."""
        return self._cycle.missions.orders

    def _cue_mission(self, orders: MissionOrders | None) -> None:
        """In a replay, give the next tick the orders that the mission's tree gave when it was recorded."""
        self._cycle.missions.recorded_orders = orders

    @property
    def asked(self) -> BehaviourRequest | None:
        """What users' behaviours requested, limited or raised in the last tick, for a recording."""
        return self._cycle.decider.asked

    def command(self, command: Command | Mission, now: float) -> None:
        """Replace the standing command at the time `now` (s). A bad one stops the robot, and `reason` says why."""
        cycle, tasks, missions = self._cycle, self._cycle.tasks, self._cycle.missions
        command = self._as_plain_data(command)
        try:
            if not abs(now := number(now)) < LARGEST:
                raise InputError(f"the command's time is {now:g}")
            checked = tasks.prepared(command) or checked_command(command, cycle.config.modules)
            if isinstance(checked, JOBS) and not cycle.decider.runs_tasks:
                raise InputError("the tree has no phase for poses and paths; add RunTask to it")
        except InputError as error:
            cycle.watch.refuse(str(error))
            missions.end(Task.NONE)
            return tasks.end(Task.FAILED, str(error)) if isinstance(command, JOBS) else tasks.end(Task.NONE)
        cycle.watch.receive(checked, now)
        if isinstance(checked, CheckedMission):
            if missions.state is None:
                tasks.end(Task.NONE)
            missions.receive(checked)
            return cycle.note_consent()
        missions.end(Task.NONE)
        if isinstance(checked, (GoTo, FollowPath)):
            tasks.receive(checked, cycle.pose)
        else:
            tasks.end(Task.NONE)
            if tasks.state.locked and not cycle.wants_motion():
                tasks.state.locked = ""
        return cycle.note_consent()

    def prepare(self, path: FollowPath) -> FollowPath:
        """Return a copy of a long path that `command` takes quickly. Any thread may call this. Raises `InputError`."""
        return self._cycle.tasks.prepare(path)

    def _as_plain_data(self, command: Command | Mission) -> Command:
        """A mission's tree stays with the executive. What stands as the command, and is recorded, only describes it."""
        return self._cycle.missions.check(command) if isinstance(command, Mission) else command

    def cancel(self) -> None:
        """End the task or the mission. The robot brakes along its path, and keeps its progress on that path."""
        cycle = self._cycle
        if isinstance(cycle.watch.command, JOBS) or cycle.tasks.state.locked and not cycle.watch.command:
            cycle.watch.withdraw("the task was cancelled")
        cycle.missions.end(Task.NONE)
        cycle.tasks.forget()
        cycle.tasks.end(Task.NONE)
        cycle.tasks.state.locked = ""
        cycle.note_consent()

    def interrupt(self, reason: str) -> None:
        """Take back the command, whatever it is, and brake. Unlike `cancel`, this is no consent to leave a fault.

        It is for a program that relays the commands of others, and must stop the robot for a reason of its own.
        """
        cycle = self._cycle
        cycle.watch.refuse(str(reason))
        cycle.missions.end(Task.NONE)
        cycle.tasks.end(Task.NONE)

    def note_refused_task(self) -> None:
        """Count a task that a relaying program has refused itself, so that its sender does not seem to have paused."""
        self._cycle.tasks.state.silent_ticks = 0

    @property
    def why_tasks_are_refused(self) -> str:
        """Why a task would fail at once, because its sender may never have paused since a stop; "" if it would not."""
        return self._cycle.tasks.state.locked and self._cycle.tasks.lock_reason

    def pause(self) -> None:
        """Brake, and stand until `resume`, whatever the command. A task stays running, and keeps its progress."""
        self._cycle.restraints.paused = True

    def resume(self) -> None:
        """Go on with the command that stands."""
        self._cycle.restraints.paused = False

    def limit_speed(self, speed: float | None) -> None:
        """Keep the modules' root mean square speed under `speed` m/s; None lifts the limit. Raises `InputError`."""
        limit = checked_speed_limit(speed)
        self._cycle.restraints.speed_limit = SpeedLimit(limit, f"the speed is limited to {limit:g} m/s (limit_speed)")

    def set_frame(self, name: str, origin: Pose, now: float) -> None:
        """Say where the origin of a named frame lies in the odometry frame from now on. Raises `InputError`."""
        if not isinstance(name, str) or name in ("", ODOMETRY_FRAME, BASE_FRAME):
            raise InputError(f"the frame's name is {name!r:.40}; give some text other than 'odom' and 'base'")
        if not abs(number(now)) < LARGEST:
            raise InputError(f"the time of the frame {name} is {now!r:.40}; give a number of seconds")
        self._cycle.tasks.set_frame(name, checked_pose(origin, f"the origin of {name}"), self._cycle.pose)

    def forget_frame(self, name: str) -> None:
        """Forget where a named frame lies. A task in it then waits for `set_frame`, whose origin is no jump."""
        self._cycle.tasks.state.frames.pop(str(name), None)

    def signal(self, name: str, value: bool | float, now: float) -> None:
        """Tell the tree something, such as that a bumper is pressed. It stands until the next of that name."""
        self._cycle.signals.receive(name, value, now)

    def see(self, source: str, points: Any, stamp: float, sector: tuple[float, float]) -> None:
        """Give the points that a sensor sees, in place of its last ones. Raises `InputError`.

        Args:
            source: one of `obstacles.sources`.
            points: N rows of x, y, in the base frame as it was at `stamp`. N may be 0.
            stamp: when the points were measured, on the clock of `tick`.
            sector: the first and the last direction (rad) that the source covers, counter-clockwise in that frame.
        """
        self._cycle.obstacles.see(source, points, stamp, sector)

    def note(self, sender: str, event: str = "") -> None:
        """Tell a recording who sends the next commands, and of an event such as "a cancel". It moves nothing."""

    def tick(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Output:
        """Advance the motion by 1/`rate`, or more if the tick is late. `joints` and `imu` are None where none came.

        A tick that comes well before its time repeats the last output, and its samples wait for the next step.
        """
        cycle, timing = self._cycle, self._cycle.watch.timing
        if unused := self._unused:
            joints, imu, self._unused = unused[0] if joints is None else joints, unused[1] if imu is None else imu, None
        is_ahead = timing.steps_owed < 0.0
        if is_ahead and self.steps and cycle.may_repeat(self.steps[-1], number(now)):
            self._unused = joints, imu
            return dataclasses.replace(self.steps[-1], events=())
        self.steps = [output := self._step(now, joints, imu)]
        is_on_time = timing.steps_owed < 0.5
        if is_on_time or not (missed := timing.missed_steps(cycle.config, cycle.filter.motion)):
            return output
        for _ in range(missed):
            self.steps.append(self._step(now, None, None))
        return dataclasses.replace(self.steps[-1], events=sum((step.events for step in self.steps), ()))

    def _step(self, now: float, joints: JointSample | None, imu: ImuSample | None = None) -> Output:
        """Advance the motion by exactly 1/`rate`. A recording holds each step as a tick."""
        output = self._cycle.tick(now, joints, imu)
        if self._cycle.missions.orders and (payload := self._cycle.missions.payload):
            with contextlib.suppress(InputError):  # a load that is refused is a fault, which the next tick reports
                self._cycle.reconfigure(self.config.with_parameters(payload))
        return output

    def emergency_stop(self) -> None:
        """Brake, and stay at rest until `reset` and a zero command."""
        self._cycle.supervisor.emergency_stop()

    def reset(self) -> None:
        """Clear a fault or an emergency stop. The robot moves again once the command has been zero or silent."""
        self._cycle.supervisor.reset()
        self._cycle.note_consent()

    def disable(self) -> None:
        """Brake, and then let go: something else may move the joints. A fault or an emergency stop outlasts this."""
        self._cycle.supervisor.enabled = False

    def enable(self) -> None:
        """Start again from the measured joints, with no command standing."""
        if not self._cycle.supervisor.enabled:
            self._cycle.watch.drop("waiting for a command")
            self._cycle.supervisor.enable()

    def rejoin(self) -> None:
        """Something else has moved the joints: forget the command, and start from the next joint state."""
        cycle = self._cycle
        cycle.watch = Watchdog(refused=cycle.wants_motion())
        cycle.feedback = JointFeedback(tracking=cycle.feedback.tracking)
        cycle.filter.motion = unknown_motion(cycle.config, cycle.filter.robot)
        cycle.supervisor.rejoin()

    def set_pose(self, pose: Pose) -> None:
        """Set the odometry's pose (m and rad)."""
        if not all(isinstance(getattr(pose, key, None), Real) for key in ("x", "y", "yaw", "z")):
            raise InputError(f"the pose is {pose!r:.60}; give a Pose of numbers")
        old = self._cycle.pose
        self._cycle.odometer.set_pose(pose)
        self._cycle.obstacles.odometry_moved(old, self._cycle.pose)
        self._cycle.tasks.odometry_moved(old, self._cycle.pose)

    def reconfigure(self, config: Config) -> None:
        """Change limits, timeouts and the load on the move. Raises `InputError` if anything else differs.

        On a path, limits that the robot could not yet keep wait until it has slowed down. A load that is refused is a
        fault, which lasts until a config with an acceptable load is given.
        """
        check_live_changes(self.config, config := self._with_running_tree(config))
        self._cycle.reconfigure(config)

    def _with_running_tree(self, config: Config) -> Config:
        """A config may still name the tree in whose place the executive was given one from Python."""
        check_type(config, Config, "the config", "with_parameters")
        return dataclasses.replace(config, tree=self.config.tree) if config.tree == self._given_tree else config

    def snapshot(self, list_of: ListEncoder = encode_now) -> Any:
        """The whole state as plain data, for a recording. Its shape may change between releases."""
        return freeze(take_snapshot(self._cycle), list_of)

    def restore(self, data: Any) -> None:
        """Go on from a snapshot of this release."""
        restore_snapshot(self._cycle, thaw(data, Snapshot))


def check_mission(config: Config, mission: Mission) -> None:
    """Raise `InputError`, which names the step, if this robot cannot run a mission. Its tree then serves no other."""
    if refusal := Cycle(config, build_tree(config.tree)).missions.check(mission).refusal:
        raise InputError(refusal)
