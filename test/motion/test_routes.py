"""A held command is reached no later than by stopping to steer, and only through mixes of the two twists."""

import math
from random import Random

import numpy as np
import pytest
from support.bench import Bench, config_of, numbers, phases, seconds_until, stops

from benchmarks.random_robots import random_twist
from benchmarks.soak import Episode
from swerve_executive import Twist
from swerve_executive.motion.goal import Goal
from swerve_executive.motion.joint_lag import JointLag
from swerve_executive.motion.robot import RobotModel
from swerve_executive.motion.state import motion_from
from swerve_executive.motion.velocity.reference.trend import Trend
from swerve_executive.motion.velocity.routes.choice import RouteChoice

ROBOTS = {"smooth": {}, "sharp": {"smooth": False}, "end stops": stops(120)}
STAGED = "tree: {selector: [sequence: [SteeringChangeBelow: {angle: 0.06}, Drive], sequence: [Stop, AlignModules]]}"
SCALE = np.array([1, 1, 0.3])  # makes a twist's length the root mean square of its module speeds


def step(start, goal, **options):
    bench = Bench(**options)
    bench.hold(start, 2.5)
    ticks = bench.hold(goal, 4)
    bench.check()
    twists = np.array([numbers(tick.sent) for tick in ticks]) * SCALE
    late = np.nonzero(np.linalg.norm(twists - np.array(numbers(goal)) * SCALE, axis=1) > 0.005)[0]
    return (late[-1] + 1) / 100, twists


@pytest.mark.slow
@pytest.mark.parametrize("robot", ROBOTS)
@pytest.mark.parametrize("seed", range(8))
def test_a_step_beats_staging_and_does_not_stray(robot, seed, tmp_path):
    (tmp_path / "staged.yaml").write_text(STAGED)
    rng = Random(seed)
    start, goal = (random_twist(rng, config_of(**ROBOTS[robot])) for _ in range(2))
    seconds, twists = step(start, goal, **ROBOTS[robot])
    assert seconds <= step(start, goal, tree=str(tmp_path / "staged.yaml"), **ROBOTS[robot])[0] + 0.05
    shares = np.stack(np.meshgrid(*[np.linspace(0, 1, 21)] * 2), -1).reshape(-1, 2)
    ends = np.array([numbers(start), numbers(goal)]) * SCALE
    exact = np.clip(twists @ np.linalg.pinv(ends, rcond=1e-6), 0, 1) @ ends
    coarse = np.linalg.norm(twists[:, None] - shares @ ends, axis=2).min(axis=1)
    assert np.minimum(np.linalg.norm(twists - exact, axis=1), coarse).sum() / 100 < 0.025


def test_a_corner_takes_what_the_body_limits_need():
    bench = Bench()
    bench.hold((0.9, 0, 0), 2)
    seconds = seconds_until(bench.hold((0, 0.9, 0), 2), lambda tick: tick.sent.vx < 1e-4)
    assert seconds == pytest.approx(0.9 * math.sqrt(2) / 1.5 + 1.5 / 10, abs=0.02)


def test_a_near_reversal_steers_while_it_passes_through_zero():
    bench = Bench()
    bench.hold((0.8, 0, 0), 2)
    ticks = bench.hold((-0.8, 0.2, 0), 3)
    assert phases(ticks) == ["reverse", "drive"]
    assert seconds_until(ticks, lambda tick: tick.sent.vx < -0.795) < 1.25


def test_a_wheel_under_the_path_of_the_centre_reverses_and_does_not_swing():
    bench = Bench()
    bench.hold((0.5, -0.24, 1.0), 3)
    ticks = bench.hold((-0.2, -0.24, 1.0), 2)
    assert phases(ticks) == ["drive"]
    assert max(abs(tick.output.steering_positions[0]) for tick in ticks) < 0.01
    assert ticks[-1].output.wheel_velocities[0] == pytest.approx(-0.38 / 0.09)


def test_a_curved_route_does_not_stall_at_a_speed_limit():
    diagonal = {"a": {"x": -0.153, "y": 0.279}, "b": {"x": 0.154, "y": -0.278}}
    limits = {"body__max_angular_speed": 3.4, "wheel__max_speed": 3.2, "wheel__max_acceleration": 7.1}
    bench = Bench(diagonal, smooth=False, steering__max_rate=2.7, **limits)
    bench.hold((-0.52, 0.92, 2.27), 2)
    assert phases(bench.hold((2.17, 0.73, 1.91), 1.5)) == ["drive"]
    assert numbers(bench.ticks[-1].sent) == pytest.approx((2.17, 0.73, 1.91))


def goals(speeds):
    chassis, trend = RobotModel(config_of()), Trend()
    twists = [(complex(speed), 0.0) for speed in speeds for _ in range(5)]
    return [trend.update(chassis, twist, trend.aimed or twist, JointLag(0.0, 0.0), 0.0) for twist in twists]


def test_a_staircase_becomes_a_ramp_and_a_held_command_is_taken_as_it_is():
    found = goals([0.02 * min(k, 30) for k in range(1, 36)])
    assert [goal.acceleration[0].real for goal in found[100:140]] == pytest.approx([0.004] * 40, rel=1e-3)
    assert max(goal.twist[0].real for goal in found) < 0.6 + 0.02
    assert found[-1] == Goal((0.6 + 0j, 0.0))


def test_noise_is_filtered_but_a_step_and_a_zero_pass_at_once():
    rng = Random(1)
    found = goals([0.5 + rng.gauss(0, 0.02) for _ in range(200)] + [1.0, 0.0])
    assert np.std([goal.twist[0].real for goal in found[200:1000]]) < 0.7 * 0.02
    assert [found[1000].twist[0], found[1005].twist[0]] == [1.0, 0.0]


def test_a_slow_spin_reverses_at_once_while_its_pivot_moves():
    """On this robot the steering could take all of the jerk, and leave none to slow with."""
    runner = Episode(5049).runner
    runner.hold(Twist(-0.016, 0.026, -0.273), 3)
    spins = [runner.tick(Twist(-0.033, -0.351, 4.9)).output.twist.wz for _ in range(40)]
    assert min(spins) >= -0.273 and spins[-1] > 0  # the jerk limit allows zero after √(2 × 0.273 / 29.5) s: 27 ticks


@pytest.mark.parametrize("wins", [True, False])
def test_a_route_that_stands_still_is_given_up_even_where_a_tree_takes_the_slower_way(wins):
    chassis = RobotModel(config_of())
    now, routing = motion_from(chassis, (0.0,) * 4, (0.5,) * 4).now, RouteChoice()
    goal = Goal(chassis.vector(Twist(0.3, 0.4)))
    routing.update(chassis, now, goal)
    assert routing.route
    routing.rolling_is_quicker = wins
    for _ in range(70):
        routing.update(chassis, now, goal)
    assert routing.stall.stalled and routing.route is None
