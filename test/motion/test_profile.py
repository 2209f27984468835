"""One coordinate's ramps, and the small quadratic programme."""

import itertools
import math
from random import Random

import pytest
from pytest import approx

from swerve_executive.motion.profiles import braking_velocity, move_duration, next_velocity, stopping_distance
from swerve_executive.motion.qp import nearest


def test_braking_steps_add_up_to_the_distance():
    assert braking_velocity(4 + 3 + 2 + 1, 1.0) == 4
    assert stopping_distance(-4.0, 1.0) == -(3 + 2 + 1)
    assert braking_velocity(0.3, math.inf) == 0.3


@pytest.mark.parametrize(
    ("distance", "bend", "ticks"), [(100, math.inf, 50), (100, 0.1, 70), (10, 0.1, 20), (-10, 0.1, 20)]
)
def test_a_ramp_arrives_exactly_in_its_time_and_within_its_bounds(distance, bend, ticks):
    assert move_duration(abs(distance), 2.0, bend) == approx(ticks)
    steps = [0.0]
    for _ in range(ticks + 1):
        steps.append(next_velocity(distance - sum(steps), steps[-1], 2.0, bend))
    assert sum(steps) == approx(distance) and steps[-1] == approx(0, abs=1e-9)
    assert max(map(abs, steps)) <= 2 and max(abs(b - a) for a, b in itertools.pairwise(steps)) <= bend + 1e-9


def test_the_nearest_point_of_a_box_and_of_a_cylinder():
    box = [(0.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0), (0.0, 0.0, 0.0, 0.5)]
    assert nearest((3.0, -0.5, -9.0), box) == approx((1, -0.5, -2), abs=0.01)
    assert nearest((3.0, 4.0, 7.0), [(0j, 1 + 0j, 1j, 0j)]) == approx((0.6, 0.8, 7), abs=0.01)
    assert nearest((0.0, 0.0, 0.0), [(0.0, 1.0, 0.0, 0.0), (5.0, 1.0, 0.0, 0.0)]) is None


@pytest.mark.parametrize("seed", range(20))
def test_no_point_among_random_slabs_is_nearer(seed):
    rng = Random(seed)
    slabs = [(rng.uniform(-0.8, 0.8), *(rng.gauss(0, 1) for _ in range(3))) for _ in range(6)]
    target = tuple(rng.gauss(0, 3) for _ in range(3))

    def worst(point):
        return max(abs(offset + sum(a * x for a, x in zip(row, point))) for offset, *row in slabs)

    found = nearest(target, slabs)
    assert worst(found) <= 1
    others = ([x + rng.gauss(0, 0.2) for x in found] for _ in range(500))
    assert all(math.dist(p, target) > math.dist(found, target) - 1e-9 for p in others if worst(p) < 0.996)
