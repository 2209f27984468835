"""Random tasks on random robots; `python -m benchmarks.random_trips` runs more."""

import pytest

from benchmarks.random_trips import trouble

pytestmark = pytest.mark.slow

FOUND_A_FAULT = {
    19: "odometry that moves while the modules steer at rest",
    28: "a landing in few ticks",
    68: "a fixed axle's last turn",
    72: "a quick robot's first, short trip",
    109: "a module that swings just before the end",
    137: "a turn on the way, short of linear jerk",
    145: "a fixed axle short of angular jerk",
}


@pytest.mark.parametrize("seed", [*range(10), *FOUND_A_FAULT])
def test_a_random_trip_keeps_every_limit_and_arrives_or_is_refused(seed):
    assert trouble(seed) == ""
