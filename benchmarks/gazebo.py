"""Slip and odometry in Gazebo, beside a plain controller: python -m benchmarks.gazebo"""

from __future__ import annotations

import argparse
import contextlib
import functools
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from benchmarks.plain import Plain
from swerve_executive import Executive, load_config
from swerve_executive.files.bundled import bundled
from swerve_executive.files.scenario import Scenario, load_scenario, special_cases
from swerve_executive.files.text import read_text
from swerve_executive.files.urdf import Urdf, parameter_file, read_urdf
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.gazebo import GazeboPlant
from swerve_executive.simulation.play import play_scenario
from swerve_executive.simulation.runner import Runner

Figures = dict[str, Any]
CONTROLLERS = {"ours": Executive, "plain": Plain, "cosine": functools.partial(Plain, cosine=True)}


def our_robot() -> tuple[Config, Urdf]:
    return load_config(bundled("config") / "swerve.yaml"), read_urdf(bundled("urdf") / "swerve.urdf.xacro")


def run(controller: Callable[[Config], Any], scenario: Scenario, urdf: Urdf | None) -> Figures:
    """The figures that `run --json` prints, and `missed`: what the scenario expected in vain."""
    with contextlib.closing(GazeboPlant(scenario.config, urdf)) as plant:
        runner = Runner(controller(scenario.config), plant)
        results = play_scenario(runner, scenario)
        return {**runner.summary(), "missed": [miss for result in results for miss in result.missed]}


def cases_table() -> Iterator[str]:
    config, urdf = our_robot()
    runs = {
        scenario.name: {name: run(controller, scenario, urdf) for name, controller in CONTROLLERS.items()}
        for scenario in tqdm(special_cases(config), unit="case", leave=False, disable=None)
    }
    keys = ("distance", "slip", "odometry_error", "path_error")
    total = {name: {key: sum(case[name][key] for case in runs.values()) for key in keys} for name in CONTROLLERS}
    columns = [(name, "slip") for name in CONTROLLERS] + [("ours", "odometry_error"), ("plain", "odometry_error")]
    yield from _table(
        ("Case", "Driven", "Slip: ours", "plain", "cosine", "Odometry error: ours", "plain", "Path error: ours"),
        (
            (title, f"{case['ours']['distance']:.2f} m", *(_mm(case[n][k]) for n, k in [*columns, ("ours", keys[3])]))
            for title, case in {**runs, "**sum**": total}.items()
        ),
    )
    ours, plain, cosine = total.values()
    yield ""
    yield (
        f"Our wheels slip **{ours['slip'] / plain['slip']:.1%}** as far as the plain controller's, and "
        f"{ours['slip'] / cosine['slip']:.1%} as far as with cosine scaling. Our odometry's error is "
        f"**{ours['odometry_error'] / ours['distance']:.2%}** of the distance driven."
    )


def figure_of_eight(path: Path, wheel_radius: float | None = None) -> Figures:
    """From a URDF, through the config that `from-urdf` prints, to a figure of eight on that URDF."""
    urdf = read_urdf(path)
    with tempfile.TemporaryDirectory() as folder:
        (config_path := Path(folder, "robot.yaml")).write_text(parameter_file(urdf, None, wheel_radius), "utf-8")
        config = load_config(config_path)
    figures = run(Executive, load_scenario(bundled("scenarios") / "figure_of_eight.yaml", config), urdf)
    return {**figures, "config": config}


def robots_table(robots: Sequence[tuple[Path, float | None]]) -> Iterator[str]:
    rows = []
    for path, radius in tqdm(robots, unit="robot", leave=False, disable=None):
        figures = figure_of_eight(path, radius)
        modules = figures["config"].modules
        offset = max(abs(module.wheel_offset) for module in modules)
        wheels = f"{len(modules)} {'steered' if modules[0].steers else 'fixed'}"
        wheels += f", offset {offset * 1e3:.0f} mm" if offset else ""
        errors = (_mm(figures[key]) for key in ("slip", "odometry_error", "path_error"))
        rows.append(
            (path.stem, wheels, f"{figures['distance']:.2f} m", *errors, "; ".join(figures["missed"]) or "none")
        )
    yield from _table(("URDF", "Wheels", "Driven", "Slip", "Odometry error", "Path error", "Faults and misses"), rows)


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    for cells in (heads, ["---", *["--:"] * (len(heads) - 1)], *rows):
        yield f"| {' | '.join(cells)} |"


def _mm(metres: float) -> str:
    return f"{metres * 1e3:.1f} mm" if metres < 0.1 else f"{metres * 1e3:.0f} mm"


def _robot(argument: str) -> tuple[Path, float | None]:
    match = re.fullmatch(r"(.*):(\d*\.?\d+)", argument)
    return (Path(match[1]), float(match[2])) if match else (Path(argument), None)


def _replace(page: Path, section: str, table: str) -> None:
    text, marks = read_text(page, 10**6), (f"<!-- {section} -->", f"<!-- end of {section} -->")
    start, end = (text.find(mark) for mark in marks)
    if not 0 <= start < end:
        raise InputError(f"{page}: has no place for the table; add {' and '.join(marks)}")
    page.write_text(f"{text[:start]}{marks[0]}\n{table}\n{text[end:]}", "utf-8")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("robots", metavar="URDF[:RADIUS]", nargs="*", type=_robot, help="robots that also drive a figure of eight")
    add("--update", metavar="PAGE", type=Path, help="put the tables in this page too: docs/benchmark.md")
    args = parser.parse_args()
    sections = {"robots": robots_table(args.robots)} if args.robots else {}
    try:
        for section, lines in {**sections, "cases": cases_table()}.items():
            print(table := "\n".join(lines), end="\n\n")
            if args.update:
                _replace(args.update, section, table)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
