"""Drive a scenario, a mission, a CSV file of twists or poses, a ROS 2 bag, or a planner's path."""

from __future__ import annotations

import argparse
import dataclasses
import itertools
import math
import os
import sys
from pathlib import Path
from typing import Any

from swerve_executive.cli import run_mission, session
from swerve_executive.cli.printing import print_json, print_summary, print_table, seconds
from swerve_executive.files.bag import Bag, is_bag
from swerve_executive.files.missions import is_mission
from swerve_executive.files.scenario import load_scenario
from swerve_executive.files.scenario_commands import load_of
from swerve_executive.files.tasks import one_task, read_commands
from swerve_executive.files.text import noting_reads
from swerve_executive.files.trace import Trace
from swerve_executive.files.trees import load_tree
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.model.tasks import FollowPath, checked_task
from swerve_executive.model.values import Twist
from swerve_executive.simulation.play import play_path, play_scenario, play_trace
from swerve_executive.simulation.recorded import recorded_scrub


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "input",
        metavar="INPUT",
        type=Path,
        help="a .yaml scenario or mission; a bundled mission; a bag's folder, .mcap or .db3; .traj or .path; or CSV",
    )
    session.add_arguments(parser)
    add("--topic", help="a bag's topic of commands or paths (default: the only one, or cmd_vel)")
    add("--joint-topic", metavar="TOPIC", help="a bag's topic of joint states (default: those beside the commands)")
    add("--speed", metavar="M/S", type=float, help="on a path, go no faster")
    add("--path-tolerance", metavar="M", type=float, help="on a path, cut a corner by no more")
    add("--face-travel", action="store_true", default=None, help="on a path, face the way of travel")
    run_mission.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if (args.frame or args.signal) and not is_mission(args.input):
        raise InputError(f"{args.input}: this is no mission; remove --frame and --signal")
    if is_bag(args.input):
        summary = _run_bag(args)
    elif args.topic or args.joint_topic:
        raise InputError(f"{args.input}: only a bag has topics; remove --topic and --joint-topic")
    elif is_mission(args.input):
        _refuse_path_options(args)
        summary = run_mission.run_mission(args)
    elif args.input.suffix.lower() in (".yaml", ".yml", ".json"):
        summary = _run_scenario(args)
    else:
        with noting_reads() as inputs:
            config = session.chosen_config(args)
            found = read_commands(args.input, config)
        summary = (
            _run_trace(args, config, found, inputs)
            if isinstance(found, Trace)
            else _run_path(args, config, one_task(found, args.input), inputs)
        )
    if args.json:
        print_json(summary)
    else:
        _print(summary)
    return int(bool(summary.get("missed", summary["faults"])))  # a scenario may expect its faults


def _run_scenario(args: argparse.Namespace) -> dict[str, Any]:
    _refuse_path_options(args)
    with noting_reads() as inputs:
        scenario = load_scenario(args.input, None if args.config is None else session.chosen_config(args))
        config = scenario.config
        if args.tree is not None:
            config = dataclasses.replace(config, tree=load_tree(args.tree))
    name = scenario.name
    with session.open_session(args, config, name, scenario.seconds, inputs, scenario) as runs, runs.run(name) as runner:
        results = play_scenario(runner, scenario)
        summary = runner.summary()
    places = [*(f"step {number}" for number in range(1, len(results))), "at the end"]
    steps = [{"phases": r.phases, "settle_time": r.settle_time, "scrub": r.scrub} for r in results[:-1]]
    return summary | {"steps": steps, "missed": [f"{p}: {miss}" for p, r in zip(places, results) for miss in r.missed]}


def _run_bag(args: argparse.Namespace) -> dict[str, Any]:
    with noting_reads() as inputs:
        config = session.chosen_config(args)
    bag = Bag(args.input)
    if topic := bag.path_topic(args.topic):
        return _run_path(args, config, bag.longest_path(topic), [*inputs, *bag.files]) | {"topic": topic}
    topic = bag.command_topic(args.topic)
    joint_topics = bag.joint_topics(args.joint_topic, topic)
    summary = _run_trace(args, config, bag.trace(topic, config.node.odom_frame_id), [*inputs, *bag.files])
    try:
        if joint_topics:
            recorded = recorded_scrub(config, bag.joint_states(joint_topics))
            summary |= {"recorded_scrub": recorded.scrub, "recorded_slip": recorded.slip}
    except InputError as error:
        print(f"{args.input}: the recorded scrub is unknown: {error}", file=sys.stderr)
    return summary | {"topic": topic}


def _run_trace(args: argparse.Namespace, config: Config, trace: Trace, inputs: list[Path]) -> dict[str, Any]:
    _refuse_path_options(args)
    if trace.duration and trace.period > config.command_timeout:
        print(
            f"{args.input}: its messages are {trace.period:g} s apart, and each times out after "
            f"{config.command_timeout:g} s; check the time's unit, or repeat them",
            file=sys.stderr,
        )
    name = _name(args.input)
    with session.open_session(args, config, name, trace.duration, inputs) as runs, runs.run(name) as runner:
        play_trace(runner, trace)
        return runner.summary()


def _run_path(args: argparse.Namespace, config: Config, path: FollowPath, inputs: list[Path]) -> dict[str, Any]:
    task = dataclasses.replace(path, **_path_options(args))
    checked_task(task)
    length = sum(math.hypot(b.x - a.x, b.y - a.y) for a, b in itertools.pairwise(task.poses))
    name, about = _name(args.input), 1 + length * max(load_of(config, Twist(1.0))[0], 1 / task.speed)
    with session.open_session(args, config, name, about, inputs) as runs, runs.run(name) as runner:
        result = play_path(runner, task)
        return runner.summary() | {"missed": result.missed}


def _path_options(args: argparse.Namespace) -> dict[str, Any]:
    return {
        key: value for key in ("speed", "path_tolerance", "face_travel") if (value := getattr(args, key)) is not None
    }


def _refuse_path_options(args: argparse.Namespace) -> None:
    for key in _path_options(args):
        raise InputError(f"{args.input}: this is no path; remove --{key.replace('_', '-')}")


def _name(path: Path) -> str:
    return os.fsencode(path.name or path).decode(errors="replace")


def _print(summary: dict[str, Any]) -> None:
    if "steps" in summary:
        rows = [
            (str(number), " > ".join(step["phases"]), seconds(step["settle_time"]))
            for number, step in enumerate(summary["steps"], 1)
        ]
        print_table([("step", "phases", "settles in"), *rows])
        print()
    if "mission_steps" in summary:
        run_mission.print_mission_steps(summary["mission_steps"])
    print_summary(summary)
    for miss in summary.get("missed", ()):
        print(f"MISSED {miss}")
