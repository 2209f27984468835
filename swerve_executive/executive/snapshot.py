"""Gathers all that an executive remembers between ticks, and puts it back. A recording's parts start from a snapshot.

To add state, keep it in a dataclass that one of the fields of `Snapshot` holds.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from swerve_executive.executive.context import TreeMemory
from swerve_executive.executive.cycle import Cycle, Restraints
from swerve_executive.executive.joints.feedback import JointFeedback
from swerve_executive.executive.joints.stage import Joints
from swerve_executive.executive.missions.runner import MissionState
from swerve_executive.executive.obstacles.monitor import ObstacleState
from swerve_executive.executive.signals import Signals
from swerve_executive.executive.supervisor import Hold
from swerve_executive.executive.tasks.state import TaskState
from swerve_executive.executive.watch import Watchdog
from swerve_executive.model.config import build_config
from swerve_executive.model.odometry.state import OdometerState
from swerve_executive.model.output import Phase, State
from swerve_executive.motion.state import Motion
from swerve_executive.motion.velocity.reference.course import LineKeeper
from swerve_executive.motion.velocity.reference.noise import NoiseGate
from swerve_executive.motion.velocity.reference.trend import Trend


@dataclass
class Snapshot:
    cycle: tuple[int, Phase, Watchdog, JointFeedback, Signals, Restraints]
    supervisor: tuple[State, Hold, bool, str]
    stage: tuple[Joints, tuple[float, ...]]
    velocities: tuple[Trend, LineKeeper, NoiseGate]
    motion: Motion
    odometer: OdometerState
    tree: TreeMemory
    tasks: TaskState
    mission: MissionState | None
    obstacles: ObstacleState
    old_parameters: dict[str, Any] | None
    """The parameters whose limits are still in force, while new ones wait."""


def take_snapshot(cycle: Cycle) -> Snapshot:
    supervisor, context, change = cycle.supervisor, cycle.decider.context, cycle.limit_change
    velocities = context.interpreter.velocities
    return Snapshot(
        cycle=(cycle.count, cycle.phase, cycle.watch, cycle.feedback, cycle.signals, cycle.restraints),
        supervisor=(supervisor.state, supervisor.hold, supervisor.enabled, supervisor.load_refusal),
        stage=(cycle.stage.model, cycle.stage.geared),
        velocities=(velocities.trend, velocities.course, velocities.gate),
        motion=cycle.filter.motion,
        odometer=cycle.odometer.state,
        tree=context.memory,
        tasks=cycle.tasks.state,
        mission=cycle.missions.state,
        obstacles=cycle.obstacles.state,
        old_parameters=dict(change.in_force.parameters) if change.is_waiting else None,
    )


def restore_snapshot(cycle: Cycle, snapshot: Snapshot) -> None:
    supervisor, context = cycle.supervisor, cycle.decider.context
    velocities = context.interpreter.velocities
    cycle.count, cycle.phase, cycle.watch, cycle.feedback, cycle.signals, cycle.restraints = snapshot.cycle
    supervisor.state, supervisor.hold, supervisor.enabled, supervisor.load_refusal = snapshot.supervisor
    cycle.stage.model, cycle.stage.geared = snapshot.stage
    velocities.trend, velocities.course, velocities.gate = snapshot.velocities
    cycle.filter.motion, cycle.odometer.state = snapshot.motion, snapshot.odometer
    context.memory, cycle.tasks.state = snapshot.tree, snapshot.tasks
    cycle.missions.state, cycle.missions.tree = snapshot.mission, None
    cycle.obstacles.state = snapshot.obstacles
    if snapshot.old_parameters is not None:
        cycle.limit_change.restore(build_config(snapshot.old_parameters, cycle.config.tree), cycle.config)
