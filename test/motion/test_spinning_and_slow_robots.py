"""Twists that are hard for some robots: spinning along a line between end stops, and tight turns on a sluggish base."""

import math

import numpy as np
import pytest
from support.bench import Bench, stops

from swerve_executive import Drive, Twist
from swerve_executive.simulation.plant import IDEAL, LAGGING

CABLED = {
    "modules": {name: {"x": x, "y": y} for name, x, y in zip("abcd", (0.25, 0.25, -0.25, -0.25), (0.19, -0.19) * 2)},
    "steering__max_rate": 3.0,
    "steering__max_acceleration": 15.0,
    "body__max_linear_acceleration": 1.0,
    "body__max_linear_jerk": 6.0,
    "body__max_angular_acceleration": 2.5,
    "body__max_angular_jerk": 15.0,
}
SLUGGISH = {
    "modules": {"front": {"x": 0.9, "y": 0.0}, "rear": {"x": 0.0, "y": 0.0}},
    "steering__max_rate": 1.5,
    "steering__max_acceleration": 3.0,
    "body__max_linear_acceleration": 0.7,
    "body__max_linear_jerk": 1.5,
    "body__max_angular_acceleration": 1.0,
    "body__max_angular_jerk": 2.0,
}
"""Its base frame is 0.45 m behind the middle of its two modules."""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("twist", "degrees", "response"),
    [
        (Twist(0.4, 0.0, 1.0), 120, IDEAL),
        (Twist(0.6, 0.0, 0.8), 120, IDEAL),
        (Twist(0.5, 0.0, -0.6), 180, LAGGING),
        (Twist(0.3, 0.0, -1.0), 100, LAGGING),
    ],
)
def test_a_robot_with_end_stops_keeps_to_its_line_while_it_spins(twist, degrees, response):
    bench = Bench(**CABLED, **stops(degrees), response=response)
    ticks = bench.hold(Drive(twist, field_relative=True), 10)
    assert max(abs(tick.pose.y) for tick in ticks) < 0.05
    assert ticks[-1].pose.x > 0.4 * twist.vx * 10 and ticks[-1].pose.yaw / twist.wz > 0.4 * 10
    assert any("would meet its end stop" in tick.output.reason for tick in ticks)
    bench.check()


@pytest.mark.slow
def test_a_sluggish_robot_drives_most_of_a_recorded_route_with_slow_tight_turns(field):
    rows = np.loadtxt(field / "traces" / "nav2_dwpp_path_c.csv", delimiter=",", skiprows=1)
    bench = Bench(**SLUGGISH)
    ticks = bench.follow(lambda t: rows[np.searchsorted(rows[:, 0], t, "right") - 1, 1:].tolist(), rows[-1, 0], 0.03)
    driven = sum(math.hypot(tick.sent.vx, tick.sent.vy) for tick in ticks)
    assert driven >= 0.88 * sum(abs(tick.asked.vx) for tick in ticks)
    bench.check()
