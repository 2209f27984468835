"""Drive a scenario file, a CSV file of t,vx,vy,wz, or a ROS 2 bag."""

from __future__ import annotations

import argparse
import dataclasses
import os
import sys
from pathlib import Path
from typing import Any

from swerve_executive.cli import session
from swerve_executive.cli.printing import print_json, print_summary, print_table, seconds
from swerve_executive.files.bag import Bag, is_bag
from swerve_executive.files.csv_trace import read_csv
from swerve_executive.files.scenario import load_scenario
from swerve_executive.files.text import noting_reads
from swerve_executive.files.trace import Trace
from swerve_executive.files.trees import load_tree
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.play import play_scenario, play_trace
from swerve_executive.simulation.recorded import recorded_scrub


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="INPUT", type=Path, help="a .yaml scenario; a bag's folder, .mcap or .db3; or a CSV file")
    session.add_arguments(parser)
    add("--topic", help="a bag's topic of commands (default: the only one, or cmd_vel)")
    add("--joint-topic", metavar="TOPIC", help="a bag's topic of joint states (default: those beside the commands)")


def run(args: argparse.Namespace) -> int:
    if is_bag(args.input):
        summary = _run_bag(args)
    elif args.topic or args.joint_topic:
        raise InputError(f"{args.input}: only a bag has topics; remove --topic and --joint-topic")
    elif args.input.suffix.lower() in (".yaml", ".yml", ".json"):
        summary = _run_scenario(args)
    else:
        with noting_reads() as inputs:
            config, trace = session.chosen_config(args), read_csv(args.input)
        summary = _run_trace(args, config, trace, inputs)
    if args.json:
        print_json(summary)
    else:
        _print(summary)
    return int(bool(summary.get("missed", summary["faults"])))  # a scenario may expect its faults


def _run_scenario(args: argparse.Namespace) -> dict[str, Any]:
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
    if trace.duration and trace.period > config.command_timeout:
        print(
            f"{args.input}: its messages are {trace.period:g} s apart, and each times out after "
            f"{config.command_timeout:g} s; check the time's unit, or repeat them",
            file=sys.stderr,
        )
    name = os.fsencode(args.input.name or args.input).decode(errors="replace")
    with session.open_session(args, config, name, trace.duration, inputs) as runs, runs.run(name) as runner:
        play_trace(runner, trace)
        return runner.summary()


def _print(summary: dict[str, Any]) -> None:
    if "steps" in summary:
        rows = [
            (str(number), " > ".join(step["phases"]), seconds(step["settle_time"]))
            for number, step in enumerate(summary["steps"], 1)
        ]
        print_table([("step", "phases", "settles in"), *rows])
        print()
    print_summary(summary)
    for miss in summary.get("missed", ()):
        print(f"MISSED {miss}")
