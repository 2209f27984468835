"""The motion's figures may not get worse. Where a change improves one, pin the new value."""

from random import Random

import pytest

from benchmarks import ablation
from benchmarks.figures import SUITES
from swerve_executive.motion import tuning

SLACK = 1.015
PINNED = {
    "sprinter, steps": {"mean step": 0.475, "longest step": 0.9, "stray": 0.00978, "awkward step": 0.57},
    "sprinter, streams": {
        "a noisy planner": 0.013,
        "a joystick": 0.0246,
        "spinning on the way": 0.0285,
        "docking": 0.044,
        "a restless joystick": 0.0297,
        "a planner that changes its mind": 0.267,
        "a keyboard": 0.221,
    },
    "carrier, steps": {"mean step": 0.934, "longest step": 1.82, "stray": 0.00172},
    "carrier, streams": {
        "a noisy planner": 0.056,
        "a joystick": 0.0664,
        "spinning on the way": 0.0727,
        "docking": 0.136,
        "a restless joystick": 0.122,
        "a planner that changes its mind": 0.504,
        "a keyboard": 0.419,
    },
    "cabled, steps": {"mean step": 1.19, "longest step": 2.61, "stray": 0.00795, "awkward step": 1.37},
    "cabled, streams": {
        "a noisy planner": 0.056,
        "a joystick": 0.381,
        "spinning on the way": 0.537,
        "docking": 0.329,
        "a restless joystick": 0.507,
        "a planner that changes its mind": 0.609,
        "a keyboard": 0.56,
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("suite", SUITES)
def test_no_figure_is_worse_than_it_was(suite):
    figures, pinned = SUITES[suite](), PINNED[suite]
    assert figures.keys() == pinned.keys()
    assert {name: value for name, value in figures.items() if value > pinned[name] * SLACK} == {}


def test_the_ablation_runs_and_switches_only_constants_that_exist():
    switched = {name for change in (ablation.FOR_STREAMS | ablation.FOR_STEPS).values() for name in change}
    assert switched <= set(vars(tuning))
    errors = [error for error, _ in ablation.streams(ablation.robots(0, 1)[0], Random(0))]
    assert len(errors) == ablation.STREAMS and all(0.0 < error < 2.0 for error in errors)
