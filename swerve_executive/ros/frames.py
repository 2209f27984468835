"""The names of the two frames, prefixed as diff_drive_controller does."""

from __future__ import annotations

from dataclasses import dataclass

from swerve_executive.model.node_settings import NodeSettings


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
