"""The part of `run` that drives a mission file, with stand-ins for the frames and the signals that it needs."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from swerve_executive.cli import session
from swerve_executive.cli.printing import print_table, seconds
from swerve_executive.executive.missions.tree import described
from swerve_executive.files.missions import load_mission, mission_path
from swerve_executive.files.scenario import read_signal
from swerve_executive.files.text import blaming, noting_reads
from swerve_executive.files.world import SimulatedFrame, read_frames
from swerve_executive.model.errors import InputError, suggest
from swerve_executive.model.tasks import BASE_FRAME, ODOMETRY_FRAME
from swerve_executive.simulation.play import play_mission

_USUAL_SECONDS = 60.0  # the length of the progress bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--frame",
        metavar="NAME=X,Y,YAW",
        action="append",
        default=[],
        help="in a mission, where a frame lies (default: at the origin)",
    )
    parser.add_argument(
        "--signal",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="in a mission, hold a signal at this value (default: it comes on when the mission waits for it)",
    )


def run_mission(args: argparse.Namespace) -> dict[str, Any]:
    """Run the mission that `args.input` names, and return the run's figures."""
    with noting_reads() as inputs:
        config = session.chosen_config(args)
        mission = load_mission(path := mission_path(args.input), config)
    with blaming(path):
        tasks = described(mission.tree).tasks
        for frame in sorted({task.frame.lstrip("/") for task in tasks}.intersection(config.node.body_frame_ids)):
            raise InputError(
                f"the frame {frame} moves with the robot (body_frame_ids), but `run` can only simulate frames that "
                "stand still; to go relative to the robot, write `frame: base`"
            )
    frames = _frames(args.frame, {task.frame for task in tasks} - {ODOMETRY_FRAME, BASE_FRAME})
    signals = {name: read_signal(f"--signal {name}", text) for name, text in _assignments("--signal", args.signal)}
    name = path.stem.replace("_", " ")
    with session.open_session(args, config, name, _USUAL_SECONDS, inputs) as runs, runs.run(name) as runner:
        with blaming(path):
            result = play_mission(runner, mission, frames, signals)
        return runner.summary() | {"missed": result.missed}


def print_mission_steps(steps: Sequence[Mapping[str, Any]]) -> None:
    def row(step: Mapping[str, Any]) -> tuple[str, ...]:
        miss = stray = ""
        if "goal_error" in step:
            miss = f"{1000 * step['goal_error']:.1f} mm, {math.degrees(step['goal_yaw_error']):.1f} deg"
            stray = f"{1000 * step['stray']:.1f} mm"
        return step["name"], seconds(step["start"]), seconds(step["duration"]), step["outcome"], miss, stray

    print_table([("mission step", "starts at", "takes", "outcome", "miss", "stray"), *map(row, steps)])
    print()


def _frames(options: list[str], needed: set[str]) -> dict[str, SimulatedFrame]:
    given = read_frames("frames", {name: text.split(",") for name, text in _assignments("--frame", options)})
    for name in given.keys() - needed:
        hint = suggest(name, needed) if needed else "remove it"
        raise InputError(f"--frame: the mission has no step in the frame {name}; {hint}")
    return {name: given.get(name, SimulatedFrame()) for name in sorted(needed)}


def _assignments(option: str, texts: list[str]) -> Iterator[tuple[str, str]]:
    for text in texts:
        name, _, value = text.partition("=")
        if not (name and value):
            raise InputError(f"{option} {text}: write the name, an equals sign and the value")
        yield name, value
