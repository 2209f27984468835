"""The runner's figures, for a controller so simple that they can be checked on paper."""

import math
import tracemalloc
from dataclasses import astuple

import pytest
from pytest import approx
from support.plant_robots import differential, swerve

from swerve_executive.executive.executive import Executive
from swerve_executive.files.trace import Trace
from swerve_executive.model.commands import Drive
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.model.values import Odometry, Twist
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.play import play_trace
from swerve_executive.simulation.runner import Runner, in_base_frame


class Boaster:
    """Jumps to `share` of the vx asked for, and claims to be perfect."""

    def __init__(self, share=1.0):
        self.config, self.share, self.twist, self.times = swerve(), share, Twist(), []

    def command(self, twist, now):
        self.twist = twist
        self.times.append(now)

    def tick(self, now, joints, imu=None):
        wheels = (self.share * self.twist.vx / 0.075,) * 4
        return Output((0.0,) * 4, wheels, Phase.DRIVE, "", Odometry(), State.ACTIVE, self.twist, self.twist, "", 0.0)


def played(controller, rows):
    trace, runner = Trace(), Runner(controller, JointPlant(controller.config))
    for t, vx in rows:
        trace.add(t, vx, 0.0, 0.0)
    play_trace(runner, trace)
    return runner.summary()


def test_the_figures_come_from_the_joints_and_the_plant():
    summary = played(Boaster(share=0.75), [(i / 10, 0.4) for i in range(20)])
    assert summary["tracking_error"] == approx(0.25)
    assert summary["final_pose"] == approx({"x": 0.6, "y": 0, "yaw": 0})
    assert (summary["distance"], summary["odometry_error"], summary["path_error"]) == approx((0.6, 0.6, 0))
    assert summary["broken_limits"]["wheel.max_acceleration"] == approx(30 / 2.2)
    assert summary["limit_violations"] == 12  # two jumps, each seen by six ticks of the jerk's window


def test_each_row_is_one_message_on_its_nearest_tick():
    controller = Boaster()
    played(controller, [(0.0, 0.1), (0.033, 0.1), (0.067, 0.1), (2.0, 0.1)])
    assert controller.times[:4] == approx([0, 0.03, 0.07, 2.0])


def test_a_command_that_has_timed_out_asks_for_zero():
    controller = Boaster()
    runner = Runner(controller, JointPlant(controller.config))
    runner.tick(Twist(vx=1))
    assert runner.hold(None, 0.5).asked == Twist(vx=1)
    assert runner.tick().asked == Twist()


def test_the_sideways_motion_of_a_base_ahead_of_its_axle_is_no_tracking_error():
    config = differential({"module.left.x": -0.2, "module.right.x": -0.2})
    runner = Runner(Executive(config), JointPlant(config))
    assert runner.hold(Twist(0.3, 0, 1), 20).twist.vy == approx(0.2)
    assert runner.summary()["tracking_error"] < 0.02


def test_what_a_command_asks_of_the_base():
    assert in_base_frame(Drive(Twist(wz=2), centre=(0.5, 1)), yaw=1) == Twist(2, -1, 2)
    assert astuple(in_base_frame(Drive(Twist(1, 0, 1), field_relative=True), yaw=math.pi / 2)) == approx((0, -1, 1))
    assert in_base_frame(Twist(vx=math.nan), yaw=0) == Twist()


@pytest.mark.slow
def test_memory_does_not_grow_with_the_run():
    controller = Boaster()
    runner = Runner(controller, JointPlant(controller.config))
    tracemalloc.start()
    try:
        held = []
        for _ in range(2):
            runner.hold(None, 40)
            runner.summary()
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[1] - held[0] < 40_000  # bytes: ten a tick
