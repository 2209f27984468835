"""When the motors lose power for a moment, no wheel is afterwards asked for much more than it is doing."""

import dataclasses

import pytest
from support.bench import Bench, phases, rolls

from swerve_executive import FollowPath, Pose, Twist
from swerve_executive.testing import LAGGING, Imperfections

COASTING = Imperfections(wheel_lag=0.4)


def largest_excess(bench, command, seconds):
    """The most (m/s) by which a wheel's command exceeds its true speed."""
    radii, excess = [module.wheel.radius for module in bench.config.modules], 0.0
    for _ in range(round(seconds * bench.config.rate)):
        rolling = bench.plant.truth(0.0).wheel_velocities
        sent = bench.runner.tick(command).output.wheel_velocities
        excess = max(excess, *(radius * (abs(a) - abs(b)) for radius, a, b in zip(radii, sent, rolling)))
    return excess


@pytest.mark.parametrize("seconds", [0.15, 0.3, 0.8])
@pytest.mark.parametrize(
    ("robot", "command", "joints"),
    [
        ("swerve", Twist(1.2), LAGGING),
        ("swerve", Twist(0.4, -0.3, 1.0), dataclasses.replace(LAGGING, wheel_velocities=False)),
        ("swerve", FollowPath([Pose(), Pose(9.0, 0.0, 0.0)]), LAGGING),
        ("forklift", Twist(-0.8), LAGGING),
    ],
)
def test_wheels_that_have_stopped_meet_no_command_when_power_returns(robot, command, joints, seconds):
    bench = Bench.of(robot, response=joints)
    bench.hold(command, 0.01)
    command = command if isinstance(command, Twist) else None
    bench.hold(command, 2)
    bench.set(power=False)
    bench.hold(command, seconds)
    bench.set(power=True)
    assert largest_excess(bench, command, 0.5) < 0.1
    assert bench.last.phase == "fault" and "no power" in bench.last.reason and not rolls(bench.ticks[-1])
    bench.check()


@pytest.mark.parametrize("emergency", [False, True])
def test_the_plan_follows_wheels_that_coast(emergency):
    bench = Bench.of("swerve", response=COASTING)
    bench.hold(Twist(1.2), 4)
    bench.set(power=False)
    if emergency:
        bench.executive.emergency_stop()
    bench.hold(Twist(1.2), 0.3)
    bench.set(power=True)
    assert largest_excess(bench, Twist(1.2), 0.5) < 0.06


def test_a_robot_that_never_started_is_not_asked_for_speed_once_that_is_a_fault():
    bench = Bench.of("swerve", response=LAGGING)
    bench.set(power=False)
    ticks = bench.hold(Twist(1.2), 1.0)
    assert not any(map(rolls, ticks[[tick.output.phase for tick in ticks].index("fault") + 6 :]))


def test_encoders_that_all_freeze_at_speed_do_not_slam_the_brakes():
    bench = Bench.of("swerve", response=LAGGING)
    bench.hold(Twist(1.2), 2)
    bench.set(wheel_scale=dict.fromkeys(range(4), 0.0))
    assert phases(bench.hold(Twist(1.2), 0.1)) == ["drive", "fault"]
    assert bench.last.twist.vx > 1.1 and not rolls(bench.hold(Twist(1.2), 1.2)[-1])
    bench.check()


def test_one_joint_state_that_reads_slow_is_no_fault():
    bench = Bench.of("swerve", response=LAGGING)
    bench.hold(Twist(1.2), 2)
    bench.set(wheel_scale=dict.fromkeys(range(4), 0.3))
    bench.hold(Twist(1.2), 0.02)
    bench.set(wheel_scale={})
    assert {round(tick.sent.vx, 6) for tick in bench.hold(Twist(1.2), 0.3)} == {1.2}
