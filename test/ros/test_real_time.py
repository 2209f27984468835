"""Late ticks, and data that is stale. The rig's clock stands for the real one, so a busy machine changes nothing."""

import copy
import itertools
import signal
import time
from types import SimpleNamespace

import pytest

pytest.importorskip("rclpy")

from support.ros import GUARD, stamped, values

from swerve_executive.model.values import Twist
from swerve_executive.ros.guard import handover
from swerve_executive.ros.node.timing import Timing

RADIUS, PROMISED = 0.075, 1.2**2 / (2 * 2.0)  # m; the bundled robot's emergency stop from top speed


def worst_acceleration(sent):
    """m/s² at the tread, from one command to the next, by the times at which they came."""
    pairs = itertools.pairwise(sent)
    return max(abs(b[2][0] - a[2][0]) * RADIUS / max(b[0] - a[0], 0.01) for a, b in pairs)


def stop(robot, **how):
    """The metres that it rolls from here, with ticks like these."""
    start = robot.plant.pose.x
    robot.rig.wait(lambda: not any(robot.wheels), "the stop", lambda: robot.rig.tick(**how))
    return robot.plant.pose.x - start


def test_at_half_rate_ramps_and_stops_take_their_real_time_and_the_overruns_are_reported(rig):
    robot = rig.robot().start()
    robot.command = Twist(1.2)
    for _ in range(62):  # v / a + a / j is 1.15 s
        rig.tick(periods=2)
    assert robot.plant.twist.vx == pytest.approx(1.2, abs=0.002)
    for _ in range(150):
        rig.tick(periods=2)
    status = robot.expect("timing", "at 50 Hz of 100", running=False)
    assert int(values(status)["overruns"]) > 100
    assert status.message.endswith("or set rate to 40")
    robot.trigger("emergency_stop")
    assert stop(robot, periods=2) == pytest.approx(PROMISED, abs=0.02)
    assert worst_acceleration(robot.sent) <= 2.0 * 1.01


def timing_warning(rate, gaps):
    """What a loop at this rate reports after wakes that come with these gaps (s)."""
    timing = Timing(rate, simulated=True)
    for now in itertools.accumulate(gaps):
        timing.begin(now)
        timing.end()
    return timing.finding().warning


@pytest.mark.parametrize("period", [0.013, 0.03, 0.07, 0.15])
def test_a_node_that_cannot_keep_its_rate_names_one_that_it_keeps(period):
    gaps = [period] * round(5 / period)
    advised = float(timing_warning(100.0, gaps).rpartition("or set rate to ")[2])
    assert 0.5 < advised * period <= 0.8
    assert timing_warning(advised, [1 / advised] * len(gaps)) == ""


def test_one_stall_is_no_reason_to_lower_the_rate():
    for after in (10, 150, 210, 300):
        assert "set rate" not in timing_warning(100.0, [0.01] * 390 + [0.6] + [0.01] * after)


def test_after_a_stall_the_wakes_that_bunch_send_nothing_and_the_stop_is_only_that_much_longer(rig):
    robot = rig.robot().start()
    robot.drive(Twist(1.2), 1.5)
    robot.trigger("emergency_stop")
    start = robot.plant.pose.x
    rig.run(0.1)
    count = len(robot.sent)
    rig.tick(patience=0.02, periods=30)
    assert len(robot.sent) == count
    rig.wait(  # not the newest status: by now that tells of the pause
        lambda: any(s.name == "swerve_executive: timing" and "no tick for 0.30 s" in s.message for s in rig.statuses),
        "word of the stall",
    )
    stop(robot)
    assert robot.plant.pose.x - start == pytest.approx(PROMISED + 0.3 * 1.0, abs=0.02)
    assert worst_acceleration(robot.sent) <= 2.0 * 1.01


@pytest.mark.parametrize("guarded", [False, True], ids=["alone", "with its guard"])
def test_an_emergency_stop_that_comes_during_a_hang_brakes_hard_once_it_ends(rig, guarded):
    robot = rig.robot({"guard_timeout": 0.2})
    guard = robot.spawn(GUARD) if guarded else None
    robot.start()
    button = robot.button()
    if guarded:
        robot.await_guard(guard)
    robot.command = Twist(1.2)
    rig.run_until(lambda: robot.plant.twist.vx > 1.1999, "full speed", 0.02)
    rig.settle()
    robot.process.signal(signal.SIGSTOP)
    rig.run(0.3, 0.02)
    button(True)
    robot.process.signal(signal.SIGCONT)
    rig.settle()
    button(True)  # the first may have met a full queue
    assert stop(robot, patience=0.02) <= PROMISED + 0.04
    assert worst_acceleration(robot.sent) <= 2.2 * 1.01


def test_a_node_that_wakes_to_wheels_that_a_controller_has_stopped_starts_from_rest(rig):
    robot = rig.robot({"guard_timeout": 0.2}).start()
    robot.command = Twist(1.2)
    rig.run_until(lambda: robot.plant.twist.vx > 1.1999, "full speed", 0.02)
    rig.settle()
    robot.process.signal(signal.SIGSTOP)
    robot.sent[:] = [(rig.t, robot.sent[-1][1], (0.0,) * 4)]  # as cmd_timeout does
    rig.run(0.3, 0.02)
    robot.process.signal(signal.SIGCONT)
    robot.expect("motion", "has not paused since the robot was stopped without this node")
    assert not any(robot.wheels)
    robot.command = Twist()
    rig.run(0.1, 0.02)  # not in lock-step: on a busy machine the node may hang again, and then it skips a tick
    robot.command = Twist(1.2)
    rig.run_until(lambda: robot.plant.twist.vx > 0.5, "motion", 0.02)
    assert worst_acceleration(robot.sent[1:]) <= 1.2 * 1.01
    assert robot.sent[1][2][0] * RADIUS < 0.02


@pytest.mark.parametrize("stopped", [True, False], ids=["wheels that were stopped", "wheels that still roll"])
def test_after_a_hang_in_a_simulation_the_wheels_are_not_judged_by_what_queued_up(local, monkeypatch, stopped):
    wall = 0.0
    monkeypatch.setattr(handover, "time", SimpleNamespace(monotonic=lambda: wall, time=time.time))
    local.start({"guard_timeout": 0.2})
    local.run(1.0, Twist(0.5))
    wall += 0.3
    local.run(0.08, Twist(0.5))  # the /clock messages and the joint states that came first in the hang
    local.t += 0.12
    wall += 0.1

    def stand(message):
        message.velocity = [0.0] * len(message.name)
        return message

    if stopped:
        local.edit = stand
    local.run(0.12, Twist(0.5))
    assert local.output.twist.vx == pytest.approx(0.0 if stopped else 0.5)
    assert ("the robot was stopped without this node" in local.status("motion").message) == stopped


@pytest.mark.parametrize("hung", [range(8), range(4, 8)], ids=["every joint", "the steering's driver"])
def test_a_repeated_joint_state_from_a_clock_that_is_ahead_is_a_fault(rig, hung):
    last = {}

    def apart(message):
        message.header.stamp = rig.stamp(age=-60.0)
        for i in range(8):
            if not frozen or i not in hung:
                last[i] = copy.deepcopy(message)
                for field in ("name", "position", "velocity"):
                    setattr(last[i], field, [getattr(message, field)[i]])
        return last.values()

    robot, frozen = rig.robot(), False
    robot.edit = apart
    robot.start().drive(Twist(0.3), 0.5)
    assert robot.phase == "drive"
    frozen = True
    rig.run(0.25)
    robot.expect("inputs", "stamp that does not advance", running=False)
    assert robot.phase == "fault"
    rig.run(0.5)
    assert not any(robot.wheels)


def test_a_repeated_command_ages_and_kilteds_velocity_smoother_draws_no_warning(rig):
    robot = rig.robot({"use_stamped_vel": True}).start()
    for ahead in (0.0, 60.0):
        robot.drive(stamped(Twist(0.2), stamp=rig.stamp(age=-ahead)), 0.45)
        assert robot.plant.twist.vx == pytest.approx(0.2, abs=0.01)
        rig.run(0.55)  # the smoother repeats its last input's stamp for a second
        assert not any(robot.wheels)
    rig.spin(lambda: False, 0.25)
    assert not [status for status in rig.statuses if "dropped" in status.message]
    rig.run(1.1)
    robot.expect("inputs", "stamp has stood still")
