"""A load that changes while the node drives."""

import math

import pytest

pytest.importorskip("rclpy")

from support.loaded_robots import LIVELY

from swerve_executive.model.values import Twist

PALLET = {"payload.mass": 100.0, "payload.centre_of_mass": [0.0, 0.0, 2.8]}


def test_a_pallet_slows_a_turn_and_one_that_would_tip_it_is_refused(rig):
    robot = rig.robot(LIVELY | {"body.mass": 100.0, "body.centre_of_mass": [0.0, 0.0, 0.2]}).start()
    robot.drive(Twist(1.2, 0.0, 1.2), 1.2)
    assert robot.plant.twist.vx == pytest.approx(1.2)
    assert robot.change(PALLET).successful
    rig.run(0.8)
    assert robot.plant.twist.vx == pytest.approx(math.sqrt(0.81 * 9.80665 * 0.22 / 1.5), rel=1e-3)
    assert robot.change({"payload.carried": False}).successful
    rig.run(0.5)
    assert robot.plant.twist.vx == pytest.approx(1.2)
    assert robot.change({"floor.friction": 0.15}).successful
    rig.run(0.8)
    assert robot.plant.twist.vx == pytest.approx(math.sqrt(0.81 * 9.80665 * 0.15), rel=1e-3)
    refused = robot.change({"payload.carried": True, "payload.centre_of_mass": [0.9, 0.0, 1.0]})
    assert not refused.successful and "even at rest" in refused.reason
    rig.run(2.5)
    assert robot.plant.twist.vx == pytest.approx(0.0, abs=1e-6)
