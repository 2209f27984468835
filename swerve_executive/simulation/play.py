"""Plays a trace, a path, a mission or a scenario through a runner. Each ends with a stop."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Mapping

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from swerve_executive.executive.missions.steps import WaitFor
from swerve_executive.executive.missions.tree import described
from swerve_executive.executive.tasks.pose_filter import Transform
from swerve_executive.executive.tree.waits import Timeout, Wait
from swerve_executive.files.conditions import Conditions
from swerve_executive.files.scenario import EVENTS, Scenario, Step
from swerve_executive.files.trace import Trace
from swerve_executive.files.world import SimulatedFrame
from swerve_executive.model.commands import Align, Command, Mission, MoveModules, Park
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import Phase, State, Task
from swerve_executive.model.tasks import BASE_FRAME, FollowPath
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.surroundings import Surroundings
from swerve_executive.simulation.tick import Tick
from swerve_executive.simulation.verdict import StepResult, misses

SETTLED = 0.005  # m/s between the twist sent and the twist asked for
STEADY_FOR = 0.3  # s of unchanged joint commands that end a step with no `for`
LONGEST_STANDSTILL = 60.0  # s for which a task may stand, with no timer running, in a step with no `for`
_NOTED = {"pause": "a pause", "resume": "a resume", "cancel": "a cancel", "limit_speed": "a speed limit"}
_UNCHANGED = 1e-3  # rad, or rad/s
_PASSING = (Phase.WAITING, Phase.STOP, Phase.ALIGN, Phase.REVERSE)  # these wait for something, however still


def play_trace(runner: Runner, trace: Trace) -> None:
    """Send each message on the tick nearest to its time. The last stands for as long as the others did."""
    rate, first = runner.config.rate, runner.ticks
    pending: Command | None = None
    for t, command in trace:
        while runner.ticks < first + round(t * rate):
            runner.tick(pending)
            pending = None
        pending = command
    runner.tick(pending)
    for _ in range(round(min(trace.period, runner.config.command_timeout) * rate) - 1):
        runner.tick()
    runner.stop()


def play_path(runner: Runner, path: FollowPath) -> StepResult:
    """Put the robot at the first pose, and follow the path."""
    runner.rig.origin = path.poses[0]
    runner.call("set_pose", path.poses[0])
    result = play_step(runner, Step(path))
    runner.stop()
    return result


def play_mission(
    runner: Runner, mission: Mission, frames: Mapping[str, SimulatedFrame], signals: Mapping[str, bool | float]
) -> StepResult:
    """Run a mission in `Surroundings` that answer its waits. Raises `InputError` if the executive refuses it.

    If its first move is a path, the robot is put at the start of that path.
    """
    runner.localiser.place(frames, runner.t)
    for task in described(mission.tree).tasks[:1]:
        if isinstance(task, FollowPath) and task.frame != BASE_FRAME:
            runner.rig.origin = runner.localiser.origin(task.frame, runner.t).apply(Transform.of(task.poses[0])).pose
            runner.call("set_pose", runner.rig.origin)
    for name, frame in frames.items():  # the odometry starts out true
        runner.call("set_frame", name, frame.origin, runner.now)
    runner.observers.append(Surroundings(runner, mission.tree, signals))
    step = Step(mission, conditions=Conditions(frames=frames))
    ticks = _ticks(runner, step, yields_to_next_step=False)
    if (first := next(ticks)).output.task is Task.FAILED and not getattr(runner.executive, "mission_orders", None):
        raise InputError(first.output.reason)
    result = _judged(runner, itertools.chain([first], ticks), step, must_finish=True)
    runner.stop()
    return result


def play_scenario(
    runner: Runner, scenario: Scenario, before_last: Callable[[], None] = lambda: None
) -> list[StepResult]:
    """One result for each step, and one more for the stop at the end."""
    runner.enter(scenario.world)
    results = []
    for number, step in enumerate(scenario.steps, 1):
        if is_last := number == len(scenario.steps):
            before_last()
        ticks = _ticks(runner, step, not is_last or step.expect.task is Task.RUNNING, f"step {number} of the scenario")
        results.append(_judged(runner, ticks, step, must_finish=is_last))
    return [*results, _judged(runner, runner.stopping(), Step(expect=scenario.expect))]


def play_step(runner: Runner, step: Step) -> StepResult:
    """Run one step by itself, and judge it."""
    return _judged(runner, _ticks(runner, step, yields_to_next_step=False), step, must_finish=True)


def _ticks(runner: Runner, step: Step, yields_to_next_step: bool, sender: str = "") -> Iterator[Tick]:
    """Run a step. One with no `for` ends once the joints are steady and no task runs, or one has long stood still.

    With `yields_to_next_step`, it also ends when a task waits for something that only a later step can give.
    """
    _begin(runner, step, sender)
    since = moved = runner.t
    held = (math.inf,) * (2 * len(runner.config.modules))
    for count in range(max(1, round(step.longest * runner.config.rate))):
        yield (tick := runner.tick(None if count and step.gives_task else step.command))
        if step.seconds is not None:
            continue
        joints, is_running = _joints(tick), tick.output.task is Task.RUNNING
        if any(abs(new - old) > _UNCHANGED for new, old in zip(joints, held)) or (
            is_running and any(tick.output.wheel_velocities)
        ):
            since = moved = runner.t
            held = joints
        elif is_running:
            nodes = _running_nodes(runner)
            if runner.is_paused or any(isinstance(node, WaitFor) for node in nodes):
                if yields_to_next_step and runner.t - since >= STEADY_FOR:
                    return
            else:
                since = runner.t
            if not runner.is_paused and any(isinstance(node, Wait | Timeout) for node in nodes):
                moved = runner.t
            elif runner.t - moved >= LONGEST_STANDSTILL:
                return
        elif tick.output.phase in _PASSING:
            since = runner.t
        elif runner.t - since >= STEADY_FOR:
            return


def _begin(runner: Runner, step: Step, sender: str) -> None:
    """Make a step's changes and calls. `sender` is who a recording or a report says paused, limited or cancelled."""

    def call(method: str, *arguments: object) -> None:
        if method in _NOTED:
            runner.call("note", sender, _NOTED[method])
        runner.call(method, *arguments)
        if method in _NOTED:
            runner.call("note", "", "")

    runner.rig.conditions = step.conditions
    if step.parameters:
        call("reconfigure", runner.config.with_parameters(step.parameters))
    for name, value in step.signals.items():
        call("signal", name, value, runner.now)
    if step.limit_speed is not None:
        call("limit_speed", None if step.limit_speed == math.inf else step.limit_speed)
    for event in EVENTS:
        if getattr(step, event):
            call(event)


def _running_nodes(runner: Runner) -> list[Behaviour]:
    root = getattr(runner.executive, "mission_root", None)
    return [node for node in root.iterate() if node.status is Status.RUNNING] if root else []


def _judged(runner: Runner, ticks: Iterator[Tick], step: Step, must_finish: bool = False) -> StepResult:
    result, start = StepResult(), runner.t
    violations, faults = runner.limits.count, len(runner.metrics.faults)
    posing, before = isinstance(step.command, Align | Park | MoveModules), None
    was_running = runner.task_status is Task.RUNNING
    for tick in ticks:
        if result.phases[-1:] != [tick.output.phase]:
            result.phases.append(tick.output.phase)
        result.scrub = max(result.scrub, tick.scrub)
        result.events += tick.output.events
        if tick.output.limit:
            result.limits.add(tick.output.limit)
        steady, before = _joints(tick) == before and tick.output.state is State.ACTIVE, _joints(tick)
        if not (steady if posing else _reached(runner, tick)):
            result.settle_time = None
        elif result.settle_time is None:
            result.settle_time = round(runner.t - start, 9)
    result.stray = runner.jobs.stray
    result.missed += misses(step.expect, result, tick, runner.config)
    waited_for_end = step.has_task and step.seconds is None and step.expect.task is None
    newly_failed = tick.output.task is Task.FAILED and (step.gives_task or (waited_for_end and was_running))
    if newly_failed and step.expect.task is None:
        result.missed.append(f"the task failed: {tick.output.reason}")
    elif waited_for_end and tick.output.task is Task.RUNNING and (must_finish or runner.t - start >= step.longest):
        why = f": {tick.output.reason}" if tick.output.reason else ""
        result.missed.append(f"the task still ran after {runner.t - start:.0f} s{why}")
    if not step.expect.fault:
        result.missed += (f"a fault at {f.t:.2f} s: {f.reason}" for f in runner.metrics.faults[faults:])
    if broke := runner.limits.count - violations:
        result.missed.append(f"{broke} ticks broke a limit ({', '.join(runner.limits.broken)})")
    return result


def _reached(runner: Runner, tick: Tick) -> bool:
    metrics = runner.metrics
    if tick.asked is None:
        return tick.output.task is Task.DONE
    return metrics.size(tick.sent, metrics.judged(tick.asked)) <= SETTLED


def _joints(tick: Tick) -> tuple[float, ...]:
    return (*tick.output.steering_positions, *tick.output.wheel_velocities)
