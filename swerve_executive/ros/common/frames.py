"""The names of the odometry and base frames, prefixed as diff_drive_controller does, and of the tf topics."""

from __future__ import annotations

from dataclasses import dataclass

from rclpy.node import Node

from swerve_executive.model.settings.node import NodeSettings


def tf_topics(node: Node, name: str = "tf") -> list[str]:
    """In a namespace there are two: Nav2 remaps its own into the namespace, and everything else uses the global one."""
    return list({node.resolve_topic_name(topic): topic for topic in (name, f"/{name}")}.values())


@dataclass(frozen=True)
class Frames:
    prefix: str
    odom: str
    base: str

    @staticmethod
    def of(settings: NodeSettings, namespace: str) -> Frames:
        name = (settings.tf_frame_prefix or namespace).strip("/") if settings.tf_frame_prefix_enable else ""
        prefix = f"{name}/" if name else ""
        return Frames(prefix, prefix + settings.odom_frame_id, prefix + settings.base_frame_id)

    def bare(self, frame_id: str) -> str:
        """A message's frame, without the prefix if it has it."""
        return frame_id.lstrip("/").removeprefix(self.prefix)
