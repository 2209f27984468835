"""Draws each module's commanded and measured velocity as arrows for RViz."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample, Twist
from swerve_executive.ros.common.process import RELIABLE, Process
from swerve_executive.ros.guard.stop_ramp import JointCommand

_SECONDS = 0.5  # an arrow is as long as the wheel rolls in this time, plus its radius: so it shows at rest too
_STYLES = {"commanded": (0.0, (0.0, 0.45, 0.85)), "measured": (0.03, (1.0, 0.55, 0.0))}  # height in m, and colour


class Markers:
    def __init__(self, process: Process, config: Config, frame: str) -> None:
        self._modules, self._header = config.modules, Header(frame_id=frame)  # no stamp: RViz takes the newest pose
        self._publisher = process.node.create_publisher(MarkerArray, "~/markers", RELIABLE)

    def publish(self, sent: JointCommand | None, measured: JointSample | None, odometry: Twist) -> None:
        if not self._publisher.get_subscription_count():
            return
        arrows = [] if sent is None else list(self._arrows("commanded", sent.steering, sent.wheels, sent.twist))
        if measured is not None:
            wheels = measured.wheel_velocities or [0.0] * len(self._modules)
            seen = self._arrows("measured", measured.steering_positions, wheels, odometry)
            arrows += [
                arrow
                for module, arrow in zip(self._modules, seen)
                if (module.steering.feedback or not module.steers) and (module.wheel.feedback or not module.driven)
            ]
        self._publisher.publish(MarkerArray(markers=arrows))

    def _arrows(self, kind: str, steering: Sequence[float], wheels: Sequence[float], twist: Twist) -> Iterator[Marker]:
        """A wheel that rolls freely has the speed that the body's twist gives it."""
        z, (red, green, blue) = _STYLES[kind]
        for index, (module, position, wheel) in enumerate(zip(self._modules, steering, wheels)):
            speed, heading, radius = module.tread_speed(wheel, 0.0), module.heading(position), module.wheel.radius
            if not module.driven:
                speed = (twist.vx - twist.wz * module.y) * math.cos(heading)
                speed += (twist.vy + twist.wz * module.x) * math.sin(heading)
            length = speed * _SECONDS + (radius if speed > -0.01 else -radius)
            tip = Point(x=module.x + length * math.cos(heading), y=module.y + length * math.sin(heading), z=z)
            yield Marker(
                header=self._header,
                ns=kind,
                id=index,
                type=Marker.ARROW,
                points=[Point(x=module.x, y=module.y, z=z), tip],
                scale=Vector3(x=0.25 * radius, y=0.5 * radius, z=0.5 * radius),  # shaft, head, head's length
                color=ColorRGBA(r=red, g=green, b=blue, a=1.0),
                lifetime=Duration(sec=1),
                frame_locked=True,
            )
