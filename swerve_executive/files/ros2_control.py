"""Writes ros2_control's parameter file and URDF tags for a robot.

They are made from the robot's own parameters, so that the node and its controllers cannot differ.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

import yaml

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.settings.robot import Module

GAZEBO = "gz_ros2_control/GazeboSimSystem"
_TYPES = {
    "forward": "forward_command_controller/ForwardCommandController",
    "trajectory": "joint_trajectory_controller/JointTrajectoryController",
}
_BROADCASTER = "joint_state_broadcaster"
_SPARE_TRAVEL = 0.05  # rad
_GUARDS_START = 0.3  # s that the guard is given, beyond its own timeout, to send its first command


@dataclass(frozen=True)
class Side:
    """The steering joints or the wheel joints, and the controller that commands them."""

    key: str
    """The parameter that chooses `output`."""
    controller: str
    output: str
    interface: str
    joints: list[str]

    @property
    def runs_on(self) -> bool:
        """Whether the joints keep turning if their commands cease."""
        return self.interface == "velocity" and self.output == "forward"


def all_sides(config: Config) -> tuple[Side, Side]:
    """Return the steering side and the wheel side. A side may have no joints, or no controller."""
    node = config.node
    steering = list(dict.fromkeys(module.steering_joint for module in config.modules if module.steers))
    wheels = [module.wheel_joint for module in config.modules if module.driven]
    return (
        Side("steering_output", node.steering_controller, node.steering_output, node.steering_interface, steering),
        Side("wheel_output", node.wheel_controller, node.wheel_output, "velocity", wheels),
    )


def sides(config: Config) -> list[Side]:
    """Return the sides that go through a controller. Raises `InputError` if no manager could load them."""
    found = [side for side in all_sides(config) if side.joints and side.output in _TYPES]
    if not found:
        raise InputError("wheel_output is per_joint, which needs no controller; for ros2_control, make it trajectory")
    if len({side.controller for side in found}) < len(found):
        raise InputError(f"steering_controller and wheel_controller are both {config.node.wheel_controller}; name two")
    return found


def controller_names(config: Config) -> list[str]:
    """Return the names to give to the spawner."""
    return [_BROADCASTER, *(_name(side) for side in sides(config))]


def guard_timeout(config: Config) -> float:
    """Return the seconds of the node's silence after which the guard brakes."""
    return max(config.node.guard_timeout, 3 / config.rate)


def stop_timeout(config: Config) -> float:
    """Return the seconds of silence after which the joints are stopped dead. The guard's gentle stop comes first."""
    return round(guard_timeout(config) + _GUARDS_START, 3)


def controllers_file(config: Config) -> str:
    """The parameter file of the controller manager and its controllers."""
    manager = {
        "update_rate": max(100, math.ceil(config.rate)),
        _BROADCASTER: {"type": f"{_BROADCASTER}/JointStateBroadcaster"},
        **{_name(side): {"type": _TYPES[side.output]} for side in sides(config)},
    }
    nodes = {"controller_manager": manager, **{_name(side): _controller(side, config) for side in sides(config)}}
    sections = (
        yaml.safe_dump({f"/**/{name}": {"ros__parameters": values}}, sort_keys=False, default_flow_style=False)
        for name, values in nodes.items()
    )
    head = "# Written by `swerve-executive controllers`. Write it again when the robot's joints or outputs change.\n"
    return head + "\n".join(sections)


def with_ros2_control(urdf: str, config: Config, plugin: str, controllers_path: str) -> str:
    """The description with a <ros2_control> system for the robot's joints, unless it has one of its own."""
    robot = fromstring(urdf)
    if robot.find("ros2_control") is not None:
        return urdf
    system = SubElement(robot, "ros2_control", name="base", type="system")
    hardware = SubElement(system, "hardware")
    SubElement(hardware, "plugin").text = plugin
    SubElement(hardware, "param", name="calculate_dynamics").text = "true"  # for mock_components
    for side in sides(config):
        for name in side.joints:
            _add_joint(system, name, side.interface)
    if plugin == GAZEBO:
        host = {"filename": "gz_ros2_control-system", "name": "gz_ros2_control::GazeboSimROS2ControlPlugin"}
        manager = SubElement(SubElement(robot, "gazebo"), "plugin", host)
        SubElement(manager, "parameters").text = controllers_path
        SubElement(manager, "position_proportional_gain").text = "0.5"
    return tostring(robot, encoding="unicode")


def with_spare_travel(module: Module) -> Module:
    """The module as its URDF should have it: Kilted ends a controller whose joint is 0.0087 rad past its limit."""
    low, high = module.steering.min_angle - _SPARE_TRAVEL, module.steering.max_angle + _SPARE_TRAVEL
    return replace(module, steering=replace(module.steering, min_angle=low, max_angle=high))


def _add_joint(system: Element, name: str, interface: str) -> None:
    joint = SubElement(system, "joint", name=name)
    SubElement(joint, "command_interface", name=interface)
    for state in ("position", "velocity"):
        SubElement(SubElement(joint, "state_interface", name=state), "param", name="initial_value").text = "0.0"


def _name(side: Side) -> str:
    """The node may address a controller by its full name, but the manager knows it by the last part."""
    return side.controller.rpartition("/")[2]


def _controller(side: Side, config: Config) -> dict[str, Any]:
    if side.output == "forward":
        return {"joints": side.joints, "interface_name": side.interface}
    shared = {
        "joints": side.joints,
        "command_interfaces": [side.interface],
        # Or it starts from the hardware's initial command, often 0, and swings the steering there.
        "set_last_command_interface_value_as_state_on_activation": False,
    }
    if side.interface == "position":
        return {**shared, "state_interfaces": ["position"]}
    return {
        **shared,
        "state_interfaces": ["position", "velocity"],
        "allow_nonzero_velocity_at_trajectory_end": True,
        "cmd_timeout": stop_timeout(config),
        # The velocity passes through. The positions in our points are no goal, so p, i and d stay 0.
        "gains": {joint: {"ff_velocity_scale": 1.0} for joint in side.joints},
    }
