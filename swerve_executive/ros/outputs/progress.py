"""Publishes how far the running task has got, on `~/progress`, and a mission's events, on `~/events`."""

from __future__ import annotations

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from rclpy.qos import QoSProfile
from std_msgs.msg import String

from swerve_executive.model.output import Output
from swerve_executive.ros.common.process import RELIABLE, Process


class ProgressPublisher:
    def __init__(self, process: Process) -> None:
        self._progress = process.node.create_publisher(DiagnosticStatus, "~/progress", RELIABLE)
        self._events = process.node.create_publisher(String, "~/events", QoSProfile(depth=100))

    def publish_events(self, output: Output) -> None:
        """Call it with the output of every tick."""
        for event in output.events:
            self._events.publish(String(data=event))

    def publish_progress(self, output: Output, why_waiting: str) -> None:
        """`why_waiting` is the node's own reason for holding the task, if it has one."""
        if (progress := output.progress) is not None and self._progress.get_subscription_count():
            values = [
                KeyValue(key="distance_left", value=f"{progress.distance_left:.3f}"),
                KeyValue(key="time_left", value=f"{progress.time_left:.2f}"),
                KeyValue(key="pose_index", value=str(progress.pose_index)),
            ]
            reason = why_waiting or output.reason
            self._progress.publish(DiagnosticStatus(name=progress.step, message=reason, values=values))
