"""Safety rules for tasks and missions. They run on every tick, outside the tree, so no tree file can remove them.

Before the tree, a task or a mission is ended after an emergency stop, a fault or `disable`, or if joint states never
come. After the tree, a request to brake while on a path is changed into braking along that path.
"""

from __future__ import annotations

from swerve_executive.executive.context import Decision, TickContext
from swerve_executive.executive.missions.runner import MissionRunner
from swerve_executive.executive.robot_state import RobotState
from swerve_executive.executive.supervisor import Supervisor
from swerve_executive.executive.tasks import driver, outcome
from swerve_executive.executive.tasks.manager import TaskManager
from swerve_executive.executive.watch import Watchdog
from swerve_executive.model.output import Phase, Task
from swerve_executive.motion.requests import Brake
from swerve_executive.motion.vector import length

_OFF_THE_PATH = (Phase.FAULT, Phase.EMERGENCY_STOP, Phase.WAITING, Phase.DISABLED)
"""In these phases the steering is held, or is not commanded at all."""


def before_tree(
    missions: MissionRunner,
    tasks: TaskManager,
    robot: RobotState,
    supervisor: Supervisor,
    watch: Watchdog,
    started: bool,
) -> None:
    """End a task that may no longer run, and pass on the joints' lag. `started` is whether joint states had come."""
    state, space = tasks.state, tasks.space
    state.silent_ticks += 1
    state.lag = robot.lag
    if not (state.run or state.previous or state.locked or missions.state or supervisor.halted):
        return
    if supervisor.halted and not supervisor.hold.consented:
        tasks.lock("an emergency stop" if supervisor.hold.emergency else f"a fault ({supervisor.hold.cause})")
    elif not supervisor.enabled and (tasks.run or missions.is_running):
        tasks.lock("a call of disable")
    elif state.locked and not tasks.is_repeated:
        state.locked = ""
    if (tasks.run or missions.is_running) and (state.locked or watch.command is None or not started):
        end, timeout = missions.end if missions.is_running else tasks.end, tasks.config.tasks.progress_timeout
        if state.locked and missions.state:
            at_step = missions.state.step and f" at its step {missions.state.step}"
            end(Task.FAILED, f"the mission was ended by {state.locked}{at_step}")
        elif watch.command is None:
            end(Task.FAILED, watch.no_command)
        elif not started and max(robot.now - watch.command_time, watch.command_ticks * space.dt) > timeout:
            end(Task.FAILED, outcome.no_progress(timeout, "waiting for joint states"))
    if not space.is_centred and (tasks.run or state.previous) and (direction := robot.motion.now.direction):
        along_path = length(space.from_twist(direction))  # a path's metres for each that the modules roll
        state.lag = robot.lag._replace(backlog=robot.lag.backlog * along_path)


def after_tree(context: TickContext, decision: Decision) -> Decision:
    """A robot that is on a path brakes along it, whoever asks it to brake. Any other motion takes it off the path."""
    tasks = context.tasks
    if not (tasks.state.run or tasks.state.previous):
        return decision
    if decision.phase in _OFF_THE_PATH or not (decision.on_path or isinstance(decision.request, Brake)):
        driver.leave_path(tasks)
    elif not context.has_tracked and tasks.moving_plan:
        along_path = driver.brake_along_path(tasks, context.state, context.at_rest)
        if isinstance(decision.request, Brake):
            decision.request = along_path
    return decision
