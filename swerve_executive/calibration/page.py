"""Write a calibration as one HTML page that opens offline. This module needs plotly, which is optional.

The first screen gives the verdict, the error before and after, the changes and the files. The charts follow.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape

import numpy as np
from plotly import graph_objects, subplots

from swerve_executive.calibration import findings
from swerve_executive.calibration.drive import Array
from swerve_executive.calibration.fit.solve import Solution
from swerve_executive.calibration.result import Calibration, Status, Value
from swerve_executive.calibration.validation import Stretch

_COLOURS = {"truth": "#333333", "before": "#d55e00", "after": "#0072b2", "fitted": "#999999", "left out": "#cc0000"}
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Calibration</title>
<style>
body {{ font: 15px/1.35 sans-serif; max-width: 78em; margin: auto; padding: .8em 1.2em; color: #222 }}
h1 {{ font-size: 1.3em; margin: 0; padding: .5em .7em; border-left: .4em solid #777; background: #f0f0f0 }}
h1.good {{ border-color: #00785a; background: #e4f5ee }}
h1.bad {{ border-color: #cc0000; background: #fde8e8 }}
h1.doubtful, .warning {{ border-color: #c77700; background: #fff3dc }}
h2 {{ font-size: 1em; margin: 1em 0 .3em }}
h2, td, p {{ overflow-wrap: anywhere }}
p {{ margin: .2em 0; white-space: pre-wrap }}
.warning {{ padding: .2em 1.4em }}
.columns {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(24em, 1fr)); gap: 0 2.5em }}
table {{ border-collapse: collapse }}
th, td {{ padding: .15em 1.4em .15em 0; text-align: left; vertical-align: top }}
th {{ font-weight: normal; color: #555 }}
#errors td, #changes td {{ border-top: 1px solid #ddd; white-space: nowrap }}
#changes {{ overflow-x: auto }}
small {{ color: #666 }}
</style>
<h1 id="verdict" class="{mood}">{verdict}</h1>{warnings}
<div class="columns"><section id="errors">{errors}</section><section id="files"><h2>Files</h2>{files}</section></div>
<section id="changes"><h2>Changes, with one standard deviation</h2>{changes}</section>
{error_chart}
<section id="drives"><h2>The drives that were fitted</h2>{drives}{drive_chart}</section>
<section id="left-alone"><h2>What was not changed</h2>{left_alone}</section>
</html>
"""


def page(calibration: Calibration, files: Mapping[str, str]) -> str:
    """Return the page's HTML. `files` gives the names of the command's files by their roles."""
    warnings, stretches, errors = list(findings.warnings(calibration)), calibration.stretches, ""
    if calibration.fails_its_test:
        mood = "bad"
    elif warnings or calibration.unconfirmed or not stretches:
        mood = "doubtful"
    else:
        mood = "good" if calibration.solution.corrects_geometry else "plain"
    if stretches:
        table = _table([map(escape, row) for row in findings.error_table(calibration)])
        errors = f"<h2>{escape(findings.error_title(calibration))}</h2>{table}"
    return _PAGE.format(
        mood=mood,
        verdict=escape(findings.verdict(calibration)),
        warnings="".join(f'<p class="warning">Warning: {escape(warning)}</p>' for warning in warnings),
        errors=errors or "<h2>The error was not measured</h2>",
        files=_table([(escape(role), escape(name)) for role, name in files.items()], header=False),
        changes=_changes(calibration.values),
        error_chart=_html(_error_chart(stretches), with_library=True) if stretches else "",
        drives=_paragraphs(findings.drive_lines(calibration)),
        drive_chart=_html(_drive_chart(calibration.solution), with_library=not stretches),
        left_alone=_paragraphs(findings.left_alone_lines(calibration)),
    )


def _changes(values: Sequence[Value]) -> str:
    """Return a table with a row for each module and a column for each parameter, and then the robot's own values."""
    changed = [value for value in values if value.status is Status.CHANGED]
    cells = {(name, value.key): _change(value) for value in changed for name in value.modules}
    names, keys = (list(dict.fromkeys(cell[part] for cell in cells)) for part in (0, 1))
    rows = [[escape(name), *(cells.get((name, key), "<small>unchanged</small>") for key in keys)] for name in names]
    others = "".join(f"<p>{value.key}: {_change(value)}</p>" for value in changed if not value.modules)
    return (_table([["module", *keys], *rows]) if rows else "") + others or "<p>Nothing needs to change.</p>"


def _change(value: Value) -> str:
    old, new, sigma = (findings.quantity(value.key, number) for number in (value.old, value.new, value.sigma))
    return f"{old.split()[0]} → <b>{new}</b> <small>±{sigma.split()[0]}</small>"


def _table(rows: Sequence[Iterable[str]], header: bool = True) -> str:
    """Return a table of cells that are HTML already."""
    tags = ["th" if header and not number else "td" for number in range(len(rows))]
    lines = ("".join(f"<{tag}>{cell}</{tag}>" for cell in row) for tag, row in zip(tags, rows))
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _paragraphs(lines: Iterable[str]) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines)


def _html(figure: graph_objects.Figure, with_library: bool) -> str:
    figure.update_layout(template="plotly_white", margin={"t": 50, "b": 50, "l": 60, "r": 20})
    return str(figure.to_html(full_html=False, include_plotlyjs=with_library, config={"displaylogo": False}))


def _add_lines(
    figure: graph_objects.Figure, name: str, lines: Sequence[Sequence[Array]], row: int, column: int
) -> None:
    """Draw several lines, each an x and a y, under one entry of the legend."""
    x, y = (np.concatenate([np.r_[line[axis], math.nan] for line in lines]).round(5).tolist() for axis in (0, 1))
    style = {"color": _COLOURS[name], "width": 5 if name in ("truth", "left out") else 2}
    first = all(trace.name != name for trace in figure.data)
    figure.add_scatter(
        x=x, y=y, mode="lines", name=name, legendgroup=name, showlegend=first, line=style, row=row, col=column
    )


def _error_chart(stretches: Sequence[Stretch]) -> graph_objects.Figure:
    """Draw the judged stretches: their paths, and the errors of position and of yaw along them."""
    with_poses = [stretch for stretch in stretches if not stretch.gyro]
    titles = ["Paths, each from the origin", "Error of position"] * bool(with_poses) + ["Error of yaw"]
    figure, last = subplots.make_subplots(1, len(titles), subplot_titles=titles, horizontal_spacing=0.07), len(titles)
    for when in ("truth", "before", "after") if with_poses else ():
        positions = [getattr(stretch, when).position for stretch in with_poses]
        _add_lines(figure, when, [(position.real, position.imag) for position in positions], 1, 1)
    for when in ("before", "after"):
        if with_poses:
            _add_lines(figure, when, [(s.distance, s.errors(getattr(s, when))[0]) for s in with_poses], 1, 2)
        _add_lines(figure, when, [(s.distance, np.degrees(s.errors(getattr(s, when))[1])) for s in stretches], 1, last)
    figure.update_xaxes(title_text="distance rolled (m)")
    figure.update_yaxes(title_text="degrees", rangemode="tozero")
    if with_poses:
        figure.update_xaxes(title_text="x (m)", col=1)
        figure.update_yaxes(title_text="y (m)", scaleanchor="x", rangemode="normal", col=1)
        figure.update_yaxes(title_text="m", col=2)
    return figure.update_layout(height=360)


def _drive_chart(solution: Solution) -> graph_objects.Figure:
    """Draw each drive as a bar along its time, in which the parts that the fit left out are marked."""
    problem, figure = solution.problem, subplots.make_subplots(1, 1)
    for index, track in enumerate(problem.tracks):
        t = np.r_[track.travel.t[0], track.t, track.travel.t[-1]]
        moved = np.diff(np.interp(t, track.travel.t, track.travel.distance)) > 0.01
        left_out = np.r_[True, ~solution.weighting.used[problem.track_index == index], True] & moved
        spans, level = np.column_stack([t[:-1], t[1:]]) - t[0], np.full(2, float(index))
        _add_lines(figure, "fitted", [(t[[0, -1]] - t[0], level)], 1, 1)
        if left_out.any():
            _add_lines(figure, "left out", [(span, level) for span in spans[left_out]], 1, 1)
    names = [escape(track.drive.name[-40:], quote=False) + " (gyro)" * track.gyro for track in problem.tracks]
    figure.update_traces(line_width=14)
    figure.update_xaxes(title_text="time from the drive's start (s)")
    figure.update_yaxes(
        tickvals=list(range(len(names))), ticktext=names, range=[len(names) - 0.5, -0.5], zeroline=False
    )
    return figure.update_layout(height=130 + 30 * len(names), showlegend=True)
