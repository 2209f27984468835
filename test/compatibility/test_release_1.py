"""Programs and files of release 1, which every later release must run. Never edit the samples.

Its recording is in test/files/recording/format_1.
"""

import dataclasses
import runpy
import shutil
from pathlib import Path

import pytest
from pytest import approx
from support.bench import Bench, numbers
from support.cli import cli

from swerve_executive import GoTo, Output, Pose

SAMPLES = Path(__file__).parent / "release_1"


def samples(folder):
    return pytest.mark.parametrize("path", sorted((SAMPLES / folder).glob("*.*")), ids=lambda path: path.stem)


@pytest.mark.slow
@samples("programs")
def test_a_program_runs_and_its_assertions_hold(path, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES / "config", tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(path), run_name="__main__")


@pytest.mark.slow
@samples("scenarios")
def test_a_scenario_meets_its_expectations(path):
    done = cli("run", path, "--json")
    assert done.json["missed"] == [] and done.json["limit_violations"] == 0


@pytest.mark.slow
@samples("trees")
def test_a_tree_drives_and_says_what_it_lacks_for_a_task(path):
    bench = Bench(tree=str(path))
    for twist in ((0.3, 0, 0), (-0.3, 0, 0), (0, 0, 1.0)):
        assert numbers(bench.hold(twist, 1.6)[-1].sent) == approx(twist, abs=1e-9)
    output = bench.hold(GoTo(Pose(1, 0, 0)), 0.01)[0].output
    assert output.task == "failed" and "add RunTask" in output.reason


@samples("config")
def test_a_parameter_file_drives(path):
    assert numbers(Bench.of(path).hold((0.1, 0, 0), 1.5)[-1].sent) == approx((0.1, 0, 0), abs=1e-9)


def test_an_output_begins_with_the_same_fields():
    fields = "steering_positions wheel_velocities phase reason odometry state twist goal limit scrub"
    assert [field.name for field in dataclasses.fields(Output)][:10] == fields.split()
