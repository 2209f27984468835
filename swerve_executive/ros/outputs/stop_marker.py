"""Draws the footprint for RViz, swept along the stop that the robot would make if it braked now."""

from __future__ import annotations

import cmath

from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker

from swerve_executive.executive.executive import Executive
from swerve_executive.model.output import Output
from swerve_executive.ros.common.process import RELIABLE, Process

_FREE, _HELD = ColorRGBA(r=0.1, g=0.6, b=0.3, a=1.0), ColorRGBA(r=0.85, g=0.15, b=0.15, a=1.0)


class StopMarker:
    def __init__(self, process: Process, executive: Executive, frame: str) -> None:
        self._executive, self._header = executive, Header(frame_id=frame)  # no stamp: RViz takes the newest pose
        self._publisher = process.node.create_publisher(Marker, "~/stopping_path", RELIABLE)

    def publish(self, output: Output) -> None:
        """The outline now and at rest, and the track of each corner between the two."""
        corners = self._executive.config.footprint
        if not (corners and self._publisher.get_subscription_count()):
            return
        poses = self._executive.stopping_path
        outlines = [[complex(p.x, p.y) + corner * cmath.rect(1.0, p.yaw) for corner in corners] for p in poses]
        lines = [line for outline in (outlines[0], outlines[-1]) for line in zip(outline, outline[1:] + outline[:1])]
        lines += [line for outline, following in zip(outlines, outlines[1:]) for line in zip(outline, following)]
        marker = Marker(
            header=self._header,
            ns="stopping_path",
            type=Marker.LINE_LIST,
            points=[Point(x=end.real, y=end.imag) for line in lines for end in line],
            scale=Vector3(x=0.01),
            color=_HELD if output.limit.startswith("obstacles.") else _FREE,
            lifetime=Duration(sec=1),
            frame_locked=True,
        )
        self._publisher.publish(marker)
