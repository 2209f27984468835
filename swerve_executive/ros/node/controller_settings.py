"""Judges the parameters of a running ros2_control controller: will it obey the node, and stop without it?

The rules follow the source of `joint_trajectory_controller` and `forward_command_controller`. This file needs no ROS.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from swerve_executive.files.ros2_control import Side, guard_timeout, stop_timeout
from swerve_executive.model.config import Config

Settings = Mapping[str, Any]
"""A controller's parameters, by their dotted names. One that the controller does not have is absent."""

_LONGEST_TIMEOUT = 4.0  # times the recommended cmd_timeout, beyond which the robot rolls on for needlessly long


def names_to_read(side: Side) -> set[str]:
    """Return the names of the parameters that the rules read."""
    of_controller = {"joints", "interface_name", "command_interfaces", "cmd_timeout", "constraints.goal_time"}
    of_controller |= {"allow_nonzero_velocity_at_trajectory_end", "open_loop_control"}
    of_joint = ("gains.{}.ff_velocity_scale", "gains.{}.p", "gains.{}.i", "constraints.{}.trajectory")
    return of_controller | {name.format(joint) for name in of_joint for joint in side.joints}


def errors(name: str, settings: Settings, side: Side, config: Config) -> Iterator[str]:
    """Yield each reason to send this controller nothing, with the way out."""
    is_trajectory = "command_interfaces" in settings
    if side.output == "trajectory" and "interface_name" in settings and not is_trajectory:
        yield (
            f"{name} is a forward controller; load the controllers that `swerve-executive controllers` writes, "
            f"or add `{side.key}: forward` to this node's parameters"
        )
        return
    if side.output == "forward" and is_trajectory:
        yield f"{name} is a trajectory controller; remove `{side.key}: forward` from this node's parameters"
        return
    joints = list(settings.get("joints") or ())
    if joints and (sorted(joints) != sorted(side.joints) if side.output == "trajectory" else joints != side.joints):
        yield f"{name} has the joints [{', '.join(joints)}]; give it [{', '.join(side.joints)}]"
    key = "command_interfaces" if is_trajectory else "interface_name"
    interfaces = list(settings[key]) if is_trajectory else [settings[key]] if settings.get(key) else []
    # A position command beside a velocity command would hold the joint where it was last measured.
    held = side.interface == "velocity" and "position" in interfaces
    if interfaces and (held or side.interface not in interfaces):
        alternative = ", or change steering_interface" if side.key == "steering_output" else ""
        yield f"{name} commands each joint's {' and '.join(interfaces)}; set its {key} to {side.interface}{alternative}"
    elif is_trajectory and side.interface == "velocity":
        yield from _velocity_errors(name, settings, side, config)


def warnings(name: str, settings: Settings, side: Side, config: Config) -> Iterator[str]:
    """Yield each setting of a trajectory controller that is safe, but makes the robot drive or stop less well."""
    if side.output != "trajectory":
        return
    if tolerant := [joint for joint in side.joints if settings.get(f"constraints.{joint}.trajectory")]:
        yield f"{name} drops commands that {tolerant[0]} trails; remove its constraints.{tolerant[0]}.trajectory"
    if side.interface != "velocity":
        return
    timeout, recommended = settings.get("cmd_timeout", 0.0), stop_timeout(config)
    if 0 < timeout <= guard_timeout(config):
        yield f"the joints of {name} stop dead before the guard can brake; set its cmd_timeout to {recommended}"
    elif timeout > _LONGEST_TIMEOUT * recommended:
        yield f"the joints of {name} turn for {timeout:g} s after commands cease; set its cmd_timeout to {recommended}"
    gains = [key for joint in side.joints for term in "pi" if settings.get(key := f"gains.{joint}.{term}")]
    if gains and _scales_velocities(settings):
        yield f"{name} pulls its joints toward positions that are no goal; set its {gains[0]} to 0"


def _velocity_errors(name: str, settings: Settings, side: Side, config: Config) -> Iterator[str]:
    """Yield the settings that turn a trajectory controller's timeout off, or keep its joints from turning."""
    timeout, goal_time = settings.get("cmd_timeout", 0.0), settings.get("constraints.goal_time", 0.0)
    if timeout <= max(goal_time, 0.0):
        cause = f", because its cmd_timeout is not above its constraints.goal_time of {goal_time:g}" * (timeout > 0)
        yield (
            f"the timeout of {name} is off{cause}, so its joints would never stop if their commands cease; "
            f"set its cmd_timeout to {stop_timeout(config)}{' and its constraints.goal_time to 0.0' * (goal_time > 0)}"
            ", and activate it again"
        )
    if settings.get("allow_nonzero_velocity_at_trajectory_end") is False:
        yield f"{name} rejects every speed but zero; set its allow_nonzero_velocity_at_trajectory_end to true"
    scales = {key: settings[key] for joint in side.joints if (key := f"gains.{joint}.ff_velocity_scale") in settings}
    wrong = [key for key, scale in scales.items() if scale != 1.0]
    if wrong and _scales_velocities(settings):
        yield f"{name} multiplies the commanded speed by {scales[wrong[0]]:g}; set its {', '.join(wrong)} to 1.0"


def _scales_velocities(settings: Settings) -> bool:
    """Return whether the controller passes velocity commands through its gains."""
    return list(settings.get("command_interfaces", ())) == ["velocity"] and not settings.get("open_loop_control")
