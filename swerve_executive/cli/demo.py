"""Drive the ten special cases, and print a table."""

from __future__ import annotations

import argparse
import dataclasses
from collections.abc import Callable
from typing import Any

from swerve_executive.cli import session
from swerve_executive.cli.printing import print_json, print_table, seconds
from swerve_executive.files.scenario import Scenario, special_cases
from swerve_executive.files.text import noting_reads
from swerve_executive.simulation.play import play_scenario
from swerve_executive.simulation.runner import Runner


def add_arguments(parser: argparse.ArgumentParser) -> None:
    session.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    with noting_reads() as inputs:
        config = session.chosen_config(args)
        scenarios = special_cases(config)
    ideal = args.plant == "ideal" and not (args.imperfection or args.true_config)
    if (args.config, args.tree, ideal) != (None, None, True):
        scenarios = [_by_any_route(scenario) for scenario in scenarios]
    cases = []
    with session.open_session(args, config, "The ten special cases", sum(s.seconds for s in scenarios), inputs) as runs:
        for scenario in scenarios:
            with runs.run(scenario.name) as runner:
                cases.append(_case(runner, scenario, runs.track.feature if runs.track else lambda: None))
    if args.json:
        print_json(_totals(cases) | {"cases": cases})
    else:
        _print(cases, with_slip=not ideal)
    return int(any(case["missed"] for case in cases))


def _by_any_route(scenario: Scenario) -> Scenario:
    """The files' phases are those of the bundled robot; another robot, tree or plant may do better by others."""
    steps = (dataclasses.replace(s, expect=dataclasses.replace(s.expect, phases=None)) for s in scenario.steps)
    return dataclasses.replace(scenario, steps=tuple(steps))


def _case(runner: Runner, scenario: Scenario, at_change: Callable[[], None]) -> dict[str, Any]:
    *_, change, _ = results = play_scenario(runner, scenario, at_change)
    missed = [miss for result in results for miss in result.missed]
    own = {"name": scenario.name, "phases": change.phases, "settle_time": change.settle_time, "missed": missed}
    return own | runner.summary()


def _totals(cases: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        **{key: sum(case[key] for case in cases) for key in ("duration", "limit_violations")},
        "scrub": max(case["scrub"] for case in cases),
        **{key: [entry for case in cases for entry in case[key]] for key in ("faults", "missed")},
    }


def _print(cases: list[dict[str, Any]], with_slip: bool) -> None:
    rows = [["case", "phases", "settles in", "scrub m/s", "slip m", "limits", "result"]]
    for case in cases:
        limits = f"{case['limit_violations']} broken" if case["limit_violations"] else "kept"
        figures = seconds(case["settle_time"]), f"{case['scrub']:.4f}", f"{case['slip']:.4f}"
        rows.append([case["name"], " > ".join(case["phases"]), *figures, limits, "MISSED" if case["missed"] else "ok"])
    print_table(rows if with_slip else [row[:4] + row[5:] for row in rows])
    for case in cases:
        for miss in case["missed"]:
            print(f"{case['name']}: {miss}")
