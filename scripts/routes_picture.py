"""Make docs/images/routes.png from three runs of the bundled robot. Needs playwright and Chromium, as the tests do.

python scripts/routes_picture.py
"""

import itertools
import math
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "test"))  # for `support`

from plotly.graph_objects import Figure  # noqa: E402
from plotly.subplots import make_subplots  # noqa: E402
from support.browser import chromium  # noqa: E402

from swerve_executive import Executive, Twist, load_config  # noqa: E402
from swerve_executive.model.output import Output  # noqa: E402
from swerve_executive.simulation.plant import JointPlant  # noqa: E402
from swerve_executive.simulation.runner import Runner  # noqa: E402

START, SECONDS, RATE, RADIUS = Twist(0.8), 2.4, 100, 0.075
ROUTES = (
    ("<b>Blend</b>: steer while rolling", "default", Twist(0.0, 0.8)),
    ("<b>Through zero</b>: reverse with no pause", "default", Twist(-0.8, -0.15)),
    ("<b>Stop and steer</b> (the tree stop_to_steer)", "stop_to_steer", Twist(0.0, 0.8)),
)
COLOURS = {"drive": "#a9cdf2", "reverse": "#c7a9ee", "stop": "#ffdf7e", "align": "#fb9a4b"}
INK = "#1c2430"


def change(tree: str, goal: Twist) -> list[Output]:
    """The ticks from the new command until the robot drives it."""
    config = load_config(ROOT / "config" / "swerve.yaml", tree)
    runner = Runner(Executive(config), JointPlant(config))
    runner.hold(START, 2)
    outputs = [runner.tick(goal).output for _ in range(round(SECONDS * RATE))]
    return list(itertools.takewhile(lambda output: runner.metrics.size(output.twist, goal) > 1e-3, outputs))


def draw_twists(figure: Figure, column: int, outputs: list[Output], goal: Twist) -> None:
    dots, place = outputs[::8], {"row": 1, "col": column}
    marker = {"size": 9, "color": [COLOURS[o.phase] for o in dots], "line": {"width": 1, "color": INK}}
    figure.add_scatter(
        x=[o.twist.vx for o in dots], y=[o.twist.vy for o in dots], mode="markers", marker=marker, **place
    )
    for text, twist, shift in (("from", START, -16), ("to", goal, 16)):
        figure.add_annotation(x=twist.vx, y=twist.vy, text=text, showarrow=False, yshift=shift, **place)
    figure.update_xaxes(range=[-1.05, 1.05], title="vx, m/s (a dot every 0.08 s)", **place)
    figure.update_yaxes(range=[-0.3, 1.0], title="vy, m/s" * (column == 1), **place)


def draw_joints(figure: Figure, column: int, outputs: list[Output]) -> None:
    for row, title, span, values in (
        (2, "wheel, m/s", [-0.9, 1.25], [o.wheel_velocities[0] * RADIUS for o in outputs]),
        (3, "steering, °", [-8, 98], [math.degrees(o.steering_positions[0]) for o in outputs]),
    ):
        place = {"row": row, "col": column}
        figure.add_scatter(y=values, x0=0, dx=1 / RATE, mode="lines", line={"color": INK}, **place)
        figure.update_yaxes(range=span, title=title * (column == 1), **place)
        figure.update_xaxes(range=[0, SECONDS], title="s since the command" * (row == 3), **place)
        for phase, ticks in itertools.groupby(range(len(outputs)), lambda tick: outputs[tick].phase.value):
            first, *_, last = (tick / RATE for tick in [*ticks] * 2)
            label = {"annotation_text": phase * (row == 2), "annotation_position": "top"}
            band = {"fillcolor": COLOURS[phase], "line_width": 0, "layer": "below"}
            figure.add_vrect(first, last + 1 / RATE, **band, **label, **place)


def main() -> None:
    titles = [title for title, _, _ in ROUTES]
    figure = make_subplots(3, 3, subplot_titles=titles, row_heights=[3, 2, 2], vertical_spacing=0.11)
    for column, (_, tree, goal) in enumerate(ROUTES, 1):
        outputs = change(tree, goal)
        draw_twists(figure, column, outputs, goal)
        draw_joints(figure, column, outputs)
    figure.update_annotations(font_size=14).update_xaxes(title_standoff=4, zeroline=True)
    margin = {"l": 70, "r": 15, "t": 40, "b": 50}
    figure.update_layout(template="plotly_white", showlegend=False, width=1150, height=620, margin=margin)
    with chromium() as browser:
        page = browser.new_page()
        page.set_content(figure.to_html(config={"staticPlot": True}), timeout=120_000)
        page.locator(".plotly-graph-div").screenshot(path=ROOT / "docs" / "images" / "routes.png", timeout=120_000)


if __name__ == "__main__":
    main()
