"""Random tasks on random robots. `python -m benchmarks.random_trips` and `python -m benchmarks.soak` run more."""

import pytest
from support.seeds import seeds

from benchmarks.random_trips import trouble
from benchmarks.task_episode import TaskEpisode

FOUND_A_FAULT = {
    19: "odometry that moves while the modules steer at rest",
    28: "a landing in few ticks",
    68: "a fixed axle's last turn",
    72: "a quick robot's first, short trip",
    101: "a tricycle whose wheel is beside its steering axis",
    109: "a module that swings just before the end",
    105: "a last segment that would have a fixed axle slide",
    113: "a correction at a creep, in few ticks",
    123: "a lead-in onto a curve that turns meanwhile",
    126: "geared wheels whose lag was never measured",
    137: "a turn on the way, short of linear jerk",
    145: "a fixed axle short of angular jerk",
    197: "a lead-in in which the modules steer one after the other",
    2027: "a corner that would swing a module into its end stop",
    2155: "the same, for a goal",
}
STILL_FAIL = {
    **dict.fromkeys((66, 268, 428, 2085, 2133, 2151), "it stops just short, and needs a second approach"),
    **dict.fromkeys((2015, 2017), "strongly geared wheels that lag leave the path's tolerance by up to 4 mm"),
}
EPISODES_THAT_FOUND_A_FAULT = {
    5: "a path that comes again near its cusp",
    5079: "end stops just short of a turn on the spot",
    6479: "the limit check's window, across a lowered jerk limit",
    7156: "the limit check, where new limits take hold within a late tick",
    7192: "an out-and-back path that is extended just before its cusp",
    5289: "a cancel in the last correction, which turns on the spot",
    40391: "a free wheel whose lagging steering an end stop holds back",
    10294: "a new lap that is much like the one that a fault has ended at its end",
}
EPISODES_THAT_FOUND_A_FAULT |= dict.fromkeys((9127, 9148), "a goal whose noise was underestimated")
EPISODES_THAT_FOUND_A_FAULT |= dict.fromkeys((4093, 4127, 4641), "lagging steering that an end stop holds back")
EPISODES_THAT_STILL_FAIL = {
    **dict.fromkeys((4696, 7174, 50158, 50208), "geared or offset wheels that lag move the robot as it aligns"),
    50096: "stiction and a coarse encoder leave a joint just outside its tolerance, which counts as a jam",
}
EPISODES_THAT_PASS_BY_CHANCE = [8325, 8501, 10051, 10362]
"""Their robots have the same two faults, and meet them or not as the smallest change in the motion decides."""


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(10), *FOUND_A_FAULT])
def test_a_random_trip_keeps_every_limit_and_arrives_or_is_refused(seed):
    assert trouble(seed) == ""


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=pytest.mark.xfail(strict=True, reason=why)) for seed, why in STILL_FAIL.items()]
)
def test_a_random_trip_that_is_not_perfect_yet(seed):
    assert trouble(seed) == ""


@pytest.mark.parametrize(
    "seed",
    seeds(
        2,
        [
            *range(2, 5),
            *range(6, 10),
            *EPISODES_THAT_FOUND_A_FAULT,
            1310,
            1317,
            1322,
            1407,
            5086,
            9133,
            *EPISODES_THAT_PASS_BY_CHANCE,
        ],
    ),
)
def test_the_rules_for_tasks_hold_whatever_a_program_does_to_them(seed):
    TaskEpisode(seed).play()


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(seed, marks=pytest.mark.xfail(strict=True, raises=AssertionError, reason=why))
        for seed, why in EPISODES_THAT_STILL_FAIL.items()
    ],
)
def test_an_episode_that_is_known_to_fail(seed):
    TaskEpisode(seed).play()
