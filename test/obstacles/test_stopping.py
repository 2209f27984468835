"""The robot stops for what is in its way, says why, and goes on when the way is clear."""

import math

import numpy as np
import pytest
from py_trees.composites import Selector, Sequence
from support.rooms import FRONT, GUARDED, MARGIN, SIDE, Room, guarded, wall_at

from benchmarks.obstacles.stops import deviations
from benchmarks.workloads import sprinter
from swerve_executive import FollowPath, GoTo, Mission, ModuleState, MoveModules, Pose, Twist
from swerve_executive.behaviours import Do, Follow, PhaseBehaviour, default_tree
from swerve_executive.executive.obstacles.monitor import BLOCKED
from swerve_executive.files.world import Lidar, World, box_walls
from swerve_executive.simulation.plant import IDEAL
from swerve_executive.testing import Imperfections

FULL_SPEED = Twist(5.0, 0.0, 0.0)
FORWARD_LIDAR = Lidar((-math.pi / 2, math.pi / 2), 360)


class Charge(PhaseBehaviour):
    def update(self):
        return self.request(Follow(FULL_SPEED))


@pytest.mark.parametrize("command", [FULL_SPEED, MoveModules([ModuleState(1.2, 0.0)] * 4)], ids=["twist", "modules"])
def test_it_stops_at_the_margin_and_names_the_source_and_the_place(command):
    room = Room(wall_at(2.5))
    room.hold(command, 4)
    assert MARGIN <= room.gaps().min() <= MARGIN + 0.03
    assert room.last.reason.startswith("stopped for an obstacle that scan sees at (0.5")
    assert (room.last.limit, room.last.phase, room.runner.limits.count) == ("obstacles.margin", "idle", 0)
    assert max(tick.twist.vx for tick in room.ticks) > 1.15


@pytest.mark.parametrize("command", [FULL_SPEED, GoTo(Pose(3.0, 0.0, 0.0))], ids=["twist", "task"])
def test_it_stops_in_one_go(command):
    room = Room(wall_at(1.2), rate=100.0)
    speeds = np.array([tick.sent.vx for tick in room.hold(command, 2.5)])
    assert np.diff(speeds[speeds.argmax() :]).max() < 1e-9 and speeds[-1] == 0.0


@pytest.mark.parametrize("command", [Twist(1.0, 0.0, 0.0), GoTo(Pose(9.0, 0.0, 0.0), speed=1.0)], ids=["twist", "task"])
@pytest.mark.parametrize("lowered", [{"wheel.max_acceleration": 0.2}, {"body.max_linear_jerk": 0.3}])
def test_limits_that_could_not_stop_it_in_time_wait_until_they_can(command, lowered):
    room = Room(wall_at(3.0))
    room.hold(command, 1.7)
    config = room.config.with_parameters(lowered)
    room.runner.call("reconfigure", config)
    ticks = room.hold(command, 6)
    assert "the new limits could not stop the robot" in ticks[1].output.reason
    assert room.gaps().min() >= MARGIN and room.runner.limits.count == 0
    assert room.executive.limits_in_force == config


def test_a_mission_waits_for_an_obstacle_and_fails_if_it_stays():
    room = Room(wall_at(1.0), obstacles__blocked_timeout=0.5)
    room.finish(Mission(Sequence("job", True, [Do(GoTo(Pose(0.2, 0.0, 0.0))), Do(GoTo(Pose(2.0, 0.0, 0.0)))])))
    assert room.last.task == "failed" and BLOCKED in room.last.reason and room.gaps().min() >= MARGIN


def test_a_behaviour_cannot_drive_into_a_wall():
    room = Room(wall_at(1.5), root=Selector("root", False, [Charge(), default_tree()]))
    room.hold(Twist(0.0, 0.1, 0.0), 3)
    assert MARGIN <= room.gaps().min() <= MARGIN + 0.03


@pytest.mark.parametrize("seconds", [0.3, 0.6, 2.0], ids=["jerking", "accelerating", "steady"])
def test_the_predicted_stop_is_the_one_that_the_robot_makes(seconds):
    room = Room(response=IDEAL, tracking__delay=0.0)
    room.hold(Twist(1.0), 1.0)  # until the wheels' lag has been measured, the prediction is longer than the stop
    room.runner.stop()
    room.hold(Twist(1.0, 0.3, 0.8), seconds + 0.2)
    start, end = room.ticks[-1].pose, room.executive.stopping_path[-1]
    room.runner.stop()
    assert math.hypot(room.pose.x - start.x, room.pose.y - start.y) == pytest.approx(
        math.hypot(end.x, end.y), abs=0.012
    )
    assert room.pose.yaw - start.yaw == pytest.approx(end.yaw, abs=0.012)


@pytest.mark.parametrize("twist", [FULL_SPEED, Twist(1.2, 0.0, 0.3)])
def test_it_brakes_earlier_on_a_slippery_floor(twist):
    body = {"body.mass": 60.0, "body.yaw_inertia": 5.0, "body.centre_of_mass": [0.0, 0.0, 0.3]}
    room = Room(wall_at(2.5), **body, floor__friction=0.06)
    room.hold(twist, 5.5)
    assert MARGIN <= room.gaps().min() <= MARGIN + 0.03 and room.runner.limits.count == 0


@pytest.mark.parametrize("seed", [11, 40, 71, 109, 113, 1096, 2041])
def test_the_predicted_stop_covers_a_random_robot_that_steers_hard(seed):
    """Robots 40 and 1096 have offset wheels, which brake at full strength only once the steering is held."""
    assert max(deviations(seed)) < 0.05


def test_it_slows_along_its_arc():
    room = Room(wall_at(1.6))
    room.hold(Twist(0.8, 0.0, 0.4), 4)
    assert MARGIN <= room.gaps().min() <= MARGIN + 0.03
    assert math.hypot(room.pose.x, room.pose.y - 2.0) == pytest.approx(2.0, abs=0.01)


def test_a_turn_on_the_spot_stops_before_a_corner_meets_the_wall():
    room = Room(wall_at(FRONT + 0.1))
    room.hold(Twist(0.0, 0.0, 2.0), 2)
    assert room.gaps().min() >= MARGIN - 0.002 and 0.1 < room.pose.yaw < 0.25


def test_it_moves_away_from_a_point_inside_the_margin_but_never_nearer():
    room = Room(wall_at(FRONT + 0.02))
    room.hold(Twist(0.05, 0.0, 0.0), 2)
    assert room.pose.x == 0.0
    room.hold(Twist(-0.5, 0.0, 0.0), 1)
    assert room.pose.x < -0.25


@pytest.mark.parametrize("command", [FULL_SPEED, GoTo(Pose(9.0, 0.0, 0.0))], ids=["twist", "task"])
def test_it_does_not_push_on_through_something_that_it_could_not_stop_for(command):
    room = Room()
    room.hold(command, 1.5)
    room.put_box(room.pose.x + FRONT + 0.65, 0.1)
    room.hold(command, 2)
    assert room.gaps()[-1] == 0.0 and room.last.reason.startswith("stopped for an obstacle")
    room.change(boxes=())
    assert room.hold(command, 1)[-1].twist.vx > 0.5


def test_every_tick_of_a_forklift_that_is_held_against_a_wall_has_a_phase():
    room = Room(wall_at(1.2), config=guarded("forklift"))
    assert [tick for tick in room.hold(FULL_SPEED, 3.0) if "no phase" in tick.output.reason] == []
    assert room.last.reason.startswith("stopped for an obstacle")


def test_noise_does_not_inch_a_stopped_robot_on():
    room = Room(wall_at(1.0), lidar=Lidar(noise=0.005))
    room.hold(FULL_SPEED, 2)
    assert not any(any(tick.output.wheel_velocities) for tick in room.hold(FULL_SPEED, 3))


def test_a_narrow_aisle_changes_no_command():
    aisle, open_floor = Room(box_walls(0j, 20.0, 2 * (SIDE + MARGIN + 0.02))), Room()
    sent = [[tick.output.wheel_velocities for tick in room.hold(FULL_SPEED, 2)] for room in (aisle, open_floor)]
    assert sent[0] == sent[1] and aisle.last.twist.vx == pytest.approx(1.2)


def test_a_blocked_task_waits_on_its_path_for_longer_than_the_progress_timeout_and_goes_on():
    room, angles = Room(tasks__progress_timeout=1.0), np.linspace(0, 1.5, 60)
    room.put_box(2j - 2j * np.exp(1.2j))
    room.finish(FollowPath([Pose(2 * math.sin(a), 2 - 2 * math.cos(a), a) for a in angles]), 7)
    assert (room.last.task, room.last.limit) == ("running", "obstacles.margin") and "scan" in room.last.reason
    assert MARGIN <= room.gaps().min() <= MARGIN + 0.04
    room.change(boxes=())
    room.finish()
    assert room.last.task == "done"
    assert max(abs(math.hypot(tick.pose.x, tick.pose.y - 2) - 2) for tick in room.ticks) < 0.01


def test_a_task_that_stays_blocked_fails_but_not_while_it_is_paused():
    room = Room(wall_at(0.8), obstacles__blocked_timeout=1.0)
    room.finish(GoTo(Pose(2.0, 0.0, 0.0)), 1.5)
    room.executive.pause()
    room.hold(None, 2)
    assert room.last.task == "running"
    room.executive.resume()
    assert room.finish() < 1.1 and room.last.task == "failed"
    assert room.last.reason.startswith(f"{BLOCKED} for 1 s (obstacles.blocked_timeout): stopped for an obstacle")


def test_a_docking_task_lowers_the_margin_for_its_last_stretch_only():
    dock = GoTo(Pose(1.5 - FRONT - 0.02, 0.0, 0.0), obstacle_margin=0.01)
    room = Room(wall_at(1.5))
    room.finish(dock)
    assert room.last.task == "done" and room.gaps().min() == pytest.approx(0.02, abs=0.003)
    room.finish(GoTo(Pose()))
    assert room.last.task == "done"
    room.put_box(complex(0.8, SIDE + 0.03 + 0.15))
    room.finish(dock, 2)
    assert room.last.limit == "obstacles.margin" and room.pose.x < 0.2


def test_a_payload_changes_the_footprint():
    room = Room(wall_at(1.5))
    longer = {"body.footprint": "[[0.9, 0.3], [-0.5, 0.3], [-0.5, -0.3], [0.9, -0.3]]"}
    room.runner.call("reconfigure", room.config.with_parameters(longer))
    room.hold(FULL_SPEED, 3)
    assert room.pose.x == pytest.approx(1.5 - 0.9 - MARGIN, abs=0.015)


def test_setting_the_odometry_does_not_move_the_points():
    room = Room(wall_at(1.5), lidar=Lidar(rate=4.0, delay=0.15))
    for step in range(30):
        room.hold(FULL_SPEED, 0.1)
        room.executive.set_pose(Pose(-step, 2.0, step))
    assert MARGIN <= room.gaps().min() <= MARGIN + 0.03


def test_it_creeps_where_no_source_looks():
    room = Room(lidar=FORWARD_LIDAR)
    assert room.hold(Twist(0.8, 0.0, 0.3), 1.5)[-1].twist.vx == pytest.approx(0.8, abs=0.01)
    for twist in (Twist(0.0, 1.0, 0.0), Twist(-1.0, 0.0, 0.0)):
        blind = [tick.sent for tick in room.hold(twist, 2.5) if tick.sent.vx < 0.05 * abs(tick.sent.vy)]
        assert 0.14 < max(math.hypot(sent.vx, sent.vy) for sent in blind) < 0.152
        assert room.last.limit == "obstacles.blind_speed" and "no source covers" in room.last.reason
    room.finish(GoTo(Pose(-0.3, 0.0, 0.0), frame="base"))
    assert room.last.task == "done" and min(tick.sent.vx for tick in room.ticks) > -0.152


def test_two_sources_cover_the_robot_together():
    room = Room(config=guarded(obstacles__sources=["scan", "rear"]), lidar=FORWARD_LIDAR)
    room.runner.enter(World(lidars={"scan": FORWARD_LIDAR, "rear": Lidar((1.571, 4.712))}))
    assert room.hold(Twist(0.0, 0.6, 0.0), 1.5)[-1].sent.vy == pytest.approx(0.6)


@pytest.mark.parametrize("command", [Twist(0.6, 0.0, 0.0), MoveModules([ModuleState(0.6, 0.0)] * 4), None])
def test_a_source_that_is_missing_stops_the_robot_and_is_named(command):
    room = Room()
    room.change(lidar=False)
    room.runner.tick(command or GoTo(Pose(9.0, 0.0, 0.0), speed=0.6))
    room.hold(command, 0.5)
    assert room.pose.x == 0.0 and "first points from scan" in room.last.reason
    room.change(lidar=True)
    assert room.hold(command, 1.5)[-1].twist.vx == pytest.approx(0.6, abs=0.02)
    room.change(lidar=False)
    room.hold(command, 1.5)
    assert not any(room.last.wheel_velocities) and "no points from scan for 0.5 s" in room.last.reason


@pytest.mark.parametrize("source_dies", [False, True])
def test_a_robot_with_no_jerk_limit_stops_under_a_stream_that_it_follows_exactly(source_dies):
    room = Room(wall_at(9.0 if source_dies else 2.0), config=sprinter().with_parameters(GUARDED))
    for message in range(80):
        room.change(lidar=not source_dies or message < 30)
        room.hold(Twist(0.8 + 0.001 * message, 0.0, 0.0), 0.05)
    assert max(tick.twist.vx for tick in room.ticks) > 0.8 and not any(room.last.wheel_velocities)
    assert room.gaps().min() >= MARGIN and "scan" in room.last.reason


def test_a_wall_that_reaches_into_the_footprint_is_no_part_of_the_robot():
    room = Room(wall_at(FRONT - 0.02))
    room.hold(FULL_SPEED, 1)
    assert room.pose.x == 0.0 and "obstacle" in room.last.reason
    room.hold(Twist(-0.5, 0.0, 0.0), 1)
    assert room.pose.x < -0.2


@pytest.mark.parametrize("walls", [wall_at(1.0), box_walls(1.02, 0.04, 0.04)], ids=["wall", "post"])
def test_a_footprint_that_grows_over_an_obstacle_does_not_set_the_robot_off(walls):
    room = Room(walls)
    room.hold(FULL_SPEED, 2.5)
    stopped_at, longer = room.pose.x, [[FRONT + 0.15, SIDE], [-FRONT, SIDE], [-FRONT, -SIDE], [FRONT + 0.15, -SIDE]]
    room.runner.call("reconfigure", room.config.with_parameters({"body.footprint": str(longer)}))
    room.hold(FULL_SPEED, 1)
    assert room.pose.x == pytest.approx(stopped_at, abs=0.001)
    room.hold(Twist(-0.5, 0.0, 0.0), 1)
    assert room.pose.x < stopped_at - 0.2


LATE_WHEELS = {
    "soft": Imperfections(wheel_lag=0.4, steering_lag=0.3),
    "slow bus": Imperfections(delay=0.2, wheel_lag=0.05),
    "slow and sparse": Imperfections(delay=0.3, wheel_lag=0.15, report_period=0.05, wheel_velocities=False),
}


@pytest.mark.parametrize("gap", [0.4, 1.2])
@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("joints", LATE_WHEELS)
def test_wheels_whose_lag_is_not_configured_keep_the_margin_on_their_first_drive(joints, quick, gap):
    config = sprinter().with_parameters(GUARDED) if quick else guarded()
    room = Room(wall_at(FRONT + gap), config, response=LATE_WHEELS[joints])
    room.hold(Twist(4.0), 3.5)
    assert MARGIN - 0.01 < room.gaps().min() < MARGIN + 0.03


@pytest.mark.slow
@pytest.mark.parametrize("ticks", range(20, 36, 3))
def test_the_predicted_stop_covers_a_forklift_that_reverses_while_it_steers_hard(ticks):
    room = Room(response=IDEAL, config=guarded("forklift", tracking__delay=0.0))
    room.hold(Twist(0.2, 0.0, 0.6), 2.0)
    room.hold(Twist(-1.0), ticks / room.config.rate)
    start, path = room.pose, room.executive.stopping_path
    room.runner.stop()
    predicted = max(math.hypot(pose.x, pose.y) for pose in path)
    assert math.hypot(room.pose.x - start.x, room.pose.y - start.y) < predicted + 0.005
