"""Playing a trace or a scenario through a runner. Each ends with a stop."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from swerve_executive.files.scenario import EVENTS, Scenario, Step
from swerve_executive.files.trace import Trace
from swerve_executive.model.commands import Align, Command, MoveModules, Park
from swerve_executive.model.output import Phase, State, Task
from swerve_executive.model.tasks import FollowPath
from swerve_executive.simulation.runner import Runner
from swerve_executive.simulation.tick import Tick
from swerve_executive.simulation.verdict import StepResult, misses

SETTLED = 0.005  # m/s between the twist sent and the twist asked for
STEADY_FOR = 0.3  # s of unchanged joint commands that end a step with no `for`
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


def play_scenario(
    runner: Runner, scenario: Scenario, before_last: Callable[[], None] = lambda: None
) -> list[StepResult]:
    """One result for each step, and one more for the stop at the end."""
    runner.enter(scenario.world)
    results = [play_step(runner, step) for step in scenario.steps[:-1]]
    before_last()
    results.append(play_step(runner, scenario.steps[-1]))
    return [*results, _judged(runner, runner.stopping(), Step(expect=scenario.expect))]


def play_step(runner: Runner, step: Step) -> StepResult:
    return _judged(runner, _ticks(runner, step), step)


def _ticks(runner: Runner, step: Step) -> Iterator[Tick]:
    runner.rig.conditions = step.conditions
    if step.parameters:
        runner.call("reconfigure", runner.config.with_parameters(step.parameters))
    for name, value in step.signals.items():
        runner.call("signal", name, value, runner.now)
    for event in EVENTS:
        if getattr(step, event):
            runner.call(event)
    since, held = runner.t, (math.inf,) * (2 * len(runner.config.modules))
    for count in range(max(1, round(step.longest * runner.config.rate))):
        yield (tick := runner.tick(None if count and step.gives_task else step.command))
        if step.seconds is None:
            waits = tick.output.phase in _PASSING or tick.output.task is Task.RUNNING
            joints = _joints(tick)
            if waits or any(abs(new - old) > _UNCHANGED for new, old in zip(joints, held)):
                since, held = runner.t, joints
            elif runner.t - since >= STEADY_FOR:
                return


def _judged(runner: Runner, ticks: Iterator[Tick], step: Step) -> StepResult:
    result, start = StepResult(), runner.t
    violations, faults = runner.limits.count, len(runner.metrics.faults)
    posing, before = isinstance(step.command, Align | Park | MoveModules), None
    for tick in ticks:
        if result.phases[-1:] != [tick.output.phase]:
            result.phases.append(tick.output.phase)
        result.scrub = max(result.scrub, tick.scrub)
        if tick.output.limit:
            result.limits.add(tick.output.limit)
        steady, before = _joints(tick) == before and tick.output.state is State.ACTIVE, _joints(tick)
        if not (steady if posing else _reached(runner, tick)):
            result.settle_time = None
        elif result.settle_time is None:
            result.settle_time = round(runner.t - start, 9)
    result.stray = runner.task.stray if runner.task else 0.0
    result.missed += misses(step.expect, result, tick, runner.config)
    if step.gives_task and step.expect.task is None and tick.output.task is Task.FAILED:
        result.missed.append(f"the task failed: {tick.output.reason}")
    elif step.gives_task and step.seconds is None and tick.output.task is Task.RUNNING:
        result.missed.append(f"the task still ran after {step.longest:g} s")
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
