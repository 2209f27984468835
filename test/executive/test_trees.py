"""The tree decides; a file's mistakes are named; no tree breaks a limit."""

import re
from pathlib import Path
from random import Random

import pytest
import yaml
from pytest import approx
from support.bench import Bench, numbers, phases, rolls, seconds_until
from support.seeds import seeds

from benchmarks.random_robots import random_twist
from swerve_executive import InputError, Park, Twist
from swerve_executive.executive.tree.build import DEFAULT, STOP_TO_STEER
from swerve_executive.executive.tree.catalogue import LEAVES
from swerve_executive.files.trees import load_tree

PLAIN = [name for name in LEAVES if not name.startswith(("Signal", "Wait", "LimitSpeed"))]
FORMAT_1 = """
format: 1
tree:
  name: careful
  selector:
    - sequence:
        - selector: [{SteeringChangeBelow: {angle: 0.1}}, {SpeedBelow: {speed: 0.3}}]
        - Drive
    - sequence: [{not: HasGoal}, Stop, Idle]
    - sequence: [Stop, AlignModules]
"""


@pytest.fixture
def tree_file(tmp_path):
    def write(text):
        (tmp_path / "mine.yaml").write_text(text)
        return str(tmp_path / "mine.yaml")

    return write


def turn_a_corner(tree, speed=0.8):
    bench = Bench(tree=tree)
    bench.hold((speed, 0, 0), 2)
    ticks = bench.hold((0, speed, 0), 4)
    assert numbers(ticks[-1].sent) == approx((0, speed, 0), abs=1e-9)
    bench.check()
    return ticks


def test_the_default_tree_steers_while_it_rolls():
    assert phases(turn_a_corner("default")) == ["drive"]


@pytest.mark.slow
def test_the_second_tree_stops_for_a_large_change_but_not_a_small_one():
    ticks = turn_a_corner("stop_to_steer")
    assert phases(ticks) == ["stop", "align", "drive"]
    assert ticks[0].output.reason == "stopping to steer: the tree asks for it"
    assert all(tick.output.steering_positions == (0, 0, 0, 0) for tick in ticks if tick.output.phase == "stop")
    assert not any(rolls(tick) for tick in ticks if tick.output.phase == "align")
    bench = Bench(tree="stop_to_steer")
    assert phases(bench.hold((0.8, 0, 0), 2) + bench.hold((0.8, 0.2, 0), 1)) == ["drive"]
    assert phases(bench.hold((-0.8, -0.2, 0), 2)) == ["reverse", "drive"]


def test_the_default_tree_says_why_it_stops():
    bench = Bench(steering__min_angle=-2.0, steering__max_angle=2.0)
    bench.hold((0.6, 0, 0), 2)
    assert "would meet its end stop" in bench.hold((0, 0, 1.5), 0.01)[0].output.reason


def test_a_third_tree_needs_no_code_and_format_1_opens(tree_file):
    ticks = turn_a_corner(tree_file(FORMAT_1))
    assert phases(ticks)[:2] == ["stop", "drive"]
    assert next(tick for tick in ticks if tick.output.phase == "drive").sent.vx < 0.3


def test_a_tree_with_no_answer_brakes_and_says_so(tree_file):
    bench = Bench(tree=tree_file("tree: Drive"))
    bench.hold((0.5, 0, 0), 1)
    assert phases(bench.hold((0, 0, 0), 1) + bench.hold((0, 0.5, 0), 1)) == ["stop", "idle"]
    assert bench.last.reason == "the tree chose no phase for this command"


@pytest.mark.parametrize("seed", seeds(3, range(3, 12)))
def test_no_tree_breaks_a_limit_or_outranks_an_emergency_stop(seed, tree_file):
    rng = Random(seed)

    def node(depth):
        if depth == 0 or (depth < 3 and rng.random() < 0.5):
            return rng.choice([*PLAIN, "Drive", "AlignModules", {"not": "Stop"}])
        return {rng.choice(["selector", "selector", "sequence"]): [node(depth - 1) for _ in range(4)]}

    bench = Bench(tree=tree_file(yaml.safe_dump({"tree": node(3)})))
    for _ in range(12):
        bench.hold(rng.choice([Twist(), Park(), *[random_twist(rng, bench.config)] * 4]), rng.uniform(0.1, 1))
    bench.executive.emergency_stop()
    assert not rolls(bench.hold((0.5, 0, 0), 2)[-1])
    bench.check()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("tree: {selector: [Drvie]}", "tree.selector[0].Drvie is not known here; did you mean Drive?"),
        ("tree: Honk", "Honk is not known here; docs/trees.md lists what is. If it is a behaviour from another"),
        ("tree: {SpeedBelow: {sped: 1}}", "did you mean speed?"),
        ("tree: {SpeedBelow: {speed: -1}}", "tree.SpeedBelow.speed is -1; it must be at least 0"),
        ("tree: {SpeedBelow: 0.2}", "takes its options by name"),
        ("tree: {Drive: {speed: 1}}", "takes no options"),
        ("tree: {selector: []}", "has no children"),
        ("tree: {selector: [{Stop: null, Idle: null}]}", "holds Stop and Idle"),
        ("tree: [Stop]", "is not a behaviour"),
        ("tre: Stop", "did you mean tree?"),
        ("format: 2\ntree: Stop", "this version reads 1; upgrade"),
        ("format: 1", "tree is missing"),
        ("tree: {selector: [" + "Stop," * 600 + "]}", "at most 500"),
    ],
)
def test_a_wrong_tree_file_names_the_place_and_the_way_out(text, words, tree_file):
    with pytest.raises(InputError) as error:
        load_tree(tree_file(text))
    assert "mine.yaml" in str(error.value) and words in str(error.value)


def test_letter_case_and_quoted_numbers_make_no_difference(tree_file):
    plain = load_tree(tree_file("tree: {selector: [{SpeedBelow: {speed: 0.5}}]}"))
    assert load_tree(tree_file("FORMAT: '1'\nTree: {SELECTOR: [{speedbelow: {Speed: '5e-1'}}]}")) == plain


def test_an_unknown_name_lists_the_nearest():
    with pytest.raises(InputError, match="did you mean stop_to_steer"):
        load_tree("stop_to_stear")


def test_the_bundled_files_are_the_trees_that_the_code_knows():
    assert (load_tree("default"), load_tree("stop_to_steer")) == (DEFAULT, STOP_TO_STEER)


def without(leaf, tree_file):
    text = (Path(__file__).parents[2] / "trees/default.yaml").read_text()
    return tree_file(re.sub(rf"{leaf}, |, {leaf}| +- {leaf}\n", "", text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("leaf", "goal", "with_it", "without_it"),
    [
        ("Reverse", (-0.8, 0.1, 0), ["reverse", "drive"], ["stop", "align", "drive"]),
        ("RotateInPlace", (0, 0, 2.0), ["rotate"], ["stop", "align", "drive"]),
    ],
)
def test_without_a_rolling_phase_its_transition_is_a_stop_and_takes_longer(leaf, goal, with_it, without_it, tree_file):
    seconds = []
    for tree, expected in (("default", with_it), (without(leaf, tree_file), without_it)):
        bench = Bench(tree=tree)
        bench.hold((0.8, 0, 0), 2)
        ticks = bench.hold(goal, 4)
        assert phases(ticks) == expected
        seconds.append(seconds_until(ticks, lambda tick: numbers(tick.sent) == approx(goal, abs=1e-3)))
        bench.check()
    assert seconds[0] < seconds[1] - 0.1


@pytest.mark.slow
@pytest.mark.parametrize("leaf", ["Drive", "AlignModules"])
def test_without_these_phases_the_robot_does_not_set_off(leaf, tree_file):
    assert not any(map(rolls, Bench(tree=without(leaf, tree_file)).hold((0, 0.5, 0), 2)))
