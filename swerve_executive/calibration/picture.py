"""The held-out stretches as a page that opens offline: the true path, and the odometry before and after."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

import numpy as np
from plotly import graph_objects, subplots

from swerve_executive.calibration.fit.held_out import Stretch

_COLOURS = {"truth": "#333333", "before": "#d55e00", "after": "#0072b2"}
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Calibration</title>
<body style="font-family: sans-serif; max-width: 72em; margin: auto; padding: 1em">
<h1>Calibration</h1>{figure}<pre style="white-space: pre-wrap">{findings}</pre></body></html>
"""


def page(stretches: Sequence[Stretch], findings: Sequence[str]) -> str:
    figure = _figure(stretches).to_html(full_html=False, config={"displaylogo": False}) if stretches else ""
    return _PAGE.format(figure=figure, findings=html.escape("\n".join(findings)))


def _figure(stretches: Sequence[Stretch]) -> graph_objects.Figure:
    placed = [stretch for stretch in stretches if not stretch.gyro]
    titles = ["Paths, each from the origin", "Error of position"] * bool(placed) + ["Error of yaw"]
    specs = [[{"rowspan": 2}, {}], [None, {}]] if placed else [[{}]]
    figure = subplots.make_subplots(len(specs), len(specs), specs=specs, subplot_titles=titles, vertical_spacing=0.2)
    for when, colour in _COLOURS.items():
        lines = {}
        if placed:
            places = [getattr(stretch, when).place for stretch in placed]
            lines[1, 1] = [(place.real, place.imag) for place in places]
        if placed and when != "truth":
            lines[1, 2] = [(s.distance, s.misses(getattr(s, when))[0]) for s in placed]
        if when != "truth":
            lines[len(specs), len(specs)] = [(s.distance, np.degrees(s.misses(getattr(s, when))[1])) for s in stretches]
        for number, ((row, column), parts) in enumerate(lines.items()):
            x, y = (np.concatenate([np.r_[part[axis], math.nan] for part in parts]).tolist() for axis in (0, 1))
            line = {"color": colour, "width": 5 if when == "truth" else 2}
            figure.add_scatter(
                x=x, y=y, name=when, legendgroup=when, showlegend=not number, line=line, row=row, col=column
            )
    figure.update_traces(mode="lines")
    figure.update_xaxes(title_text="m rolled")
    figure.update_yaxes(title_text="degrees", rangemode="tozero")
    if placed:
        figure.update_xaxes(title_text="x, m", row=1, col=1)
        figure.update_yaxes(title_text="y, m", scaleanchor="x", rangemode="normal", row=1, col=1)
        figure.update_yaxes(title_text="m", row=1, col=2)
    return figure.update_layout(title_text="On driving that the fit did not see", template="plotly_white", height=560)
