"""Finds parameters that are set but can have no effect, so that the node ignores none in silence."""

from __future__ import annotations

from swerve_executive.model.config import Config
from swerve_executive.model.settings.node import NodeSettings

_DEFAULTS = NodeSettings()


def why_unused(name: str, config: Config) -> str:
    """Return why the parameter of this name has no effect on this robot, and the way out; "" if it has one."""
    node = config.node
    needs = {
        "use_imu_attitude": (node.imu_topic, "imu_topic"),
        "imu_rpy": (node.imu_topic, "imu_topic"),
        "body_frame_ids": (node.use_stamped_vel, "use_stamped_vel: true"),
        "steering_gain": (node.steering_interface == "velocity", "steering_interface: velocity"),
        "tf_frame_prefix": (node.tf_frame_prefix_enable, "tf_frame_prefix_enable: true"),
        "record_max_megabytes": (node.record_folder, "record_folder"),
        "steering_controller": (node.steering_output != "per_joint", "a steering_output other than per_joint"),
        "wheel_controller": (node.wheel_output != "per_joint", "a wheel_output other than per_joint"),
    }
    return f"{name} has no effect without {needs[name][1]}" if name in needs and not needs[name][0] else ""


def unused_settings(config: Config) -> list[str]:
    """Return a message for each of the node's own parameters that differs from its default to no effect."""
    changed = [name for name, default in vars(_DEFAULTS).items() if getattr(config.node, name) != default]
    return list(filter(None, (why_unused(name, config) for name in changed)))
