"""Both controllers side by side in Gazebo, from above, as a GIF: python -m benchmarks.animation"""

from __future__ import annotations

import argparse
import cmath
import contextlib
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from benchmarks.gazebo import our_robot
from benchmarks.plain import Plain
from swerve_executive import Executive, Twist
from swerve_executive.files.outputs import check_outputs, replacing
from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.gazebo import GazeboPlant
from swerve_executive.simulation.runner import Runner

TOUR = (
    ("forward", Twist(0.8, 0.0, 0.0), 1.8),
    ("sideways", Twist(0.0, 0.8, 0.0), 1.6),
    ("spin", Twist(0.0, 0.0, 1.6), 2.0),
    ("diagonally", Twist(0.55, 0.55, 0.0), 1.5),
    ("arc", Twist(0.5, 0.0, 1.4), 1.6),
    ("stop", Twist(), 1.0),
)
"""Each command's caption, twist and seconds."""

FRAME_TIME = 0.05  # s
WIDTH, HEIGHT, HEADER, FOOTER = 400, 400, 56, 30  # pixels: of one panel, and of its parts
OVERSAMPLING = 3
SKIDDING = 0.02  # m/s of slip that leaves a mark; the mark widens with the slip
PAPER, GRID, INK, TRAIL, BODY, EDGE, RED = "#ffffff", "#e9ecef", "#212529", "#adb5bd", "#d0e2f7", "#2a6bb8", "#e03131"


@dataclass(frozen=True)
class Moment:
    """The simulator's truth in one tick. Places and directions are x + iy, in the world."""

    caption: str
    place: complex
    facing: complex
    wheels: Sequence[tuple[complex, complex]]
    slip: Sequence[float]


def drive(controller: Callable[[Config], Any]) -> Iterator[Moment]:
    config, urdf = our_robot()
    with contextlib.closing(GazeboPlant(config, urdf)) as plant:
        runner = Runner(controller(config), plant)
        for caption, twist, seconds in TOUR:
            for _ in range(round(seconds * config.rate)):
                runner.tick(twist)
                place, facing = complex(plant.pose.x, plant.pose.y), cmath.rect(1.0, plant.pose.yaw)
                wheels = [
                    (place + facing * complex(m.x, m.y), facing * cmath.rect(1.0, m.heading(position)))
                    for m, position in zip(config.modules, plant.sample(runner.t).steering_positions)
                ]
                yield Moment(caption, place, facing, wheels, plant.slip)


class Panel:
    """One controller's floor, which keeps its trail and its skid marks. It shows `span` m round `centre`."""

    def __init__(self, title: str, centre: complex, span: float) -> None:
        self._title, self._centre = title, centre
        self._scale = (HEIGHT - HEADER - FOOTER) * OVERSAMPLING / span
        self._floor = Image.new("RGB", (WIDTH * OVERSAMPLING, HEIGHT * OVERSAMPLING), PAPER)
        self._marks = Image.new("RGBA", self._floor.size)
        for line in (half_metres / 2 for half_metres in range(-20, 21)):
            self._line(self._floor, complex(line, -10), complex(line, 10), GRID, 0.008)
            self._line(self._floor, complex(-10, line), complex(10, line), GRID, 0.008)

    def advance(self, before: Moment, now: Moment, seconds: float) -> None:
        self._line(self._floor, before.place, now.place, TRAIL, 0.014)
        for (wheel, _), old, new in zip(now.wheels, before.slip, now.slip):
            if (speed := (new - old) / seconds) > SKIDDING:
                (x, y), radius = self._pixel(wheel), min(0.01 + 0.07 * speed, 0.04) * self._scale
                ImageDraw.Draw(self._marks).ellipse((x - radius, y - radius, x + radius, y + radius), RED)

    def draw(self, now: Moment) -> Image.Image:
        image = self._floor.copy()
        pen = ImageDraw.Draw(image)
        self._shape(pen, now.place, now.facing, _box(0.8, 0.6), BODY, EDGE)
        self._shape(pen, now.place, now.facing, (0.16, -0.04 + 0.08j, -0.04 - 0.08j), EDGE, EDGE)
        image.paste(self._marks, mask=self._marks)
        for place, heading in now.wheels:
            self._shape(pen, place, heading, _box(0.15, 0.05), INK, INK)
        width, height = image.size
        pen.rectangle((0, 0, width, height), outline=PAPER, width=6 * OVERSAMPLING)
        pen.rectangle((0, 0, width, HEADER * OVERSAMPLING), PAPER)
        pen.rectangle((0, height - FOOTER * OVERSAMPLING, width, height), PAPER)
        for text, y, size, colour in (
            (self._title, 17, 19, INK),
            (f"wheel slip: {sum(now.slip):.2f} m", 41, 16, RED),
            (f"command: {now.caption}", HEIGHT - FOOTER / 2, 15, INK),
        ):
            pen.text((width / 2, y * OVERSAMPLING), text, colour, ImageFont.load_default(size * OVERSAMPLING), "mm")
        return image.reduce(OVERSAMPLING)

    def _pixel(self, point: complex) -> tuple[float, float]:
        shown = (point - self._centre) * self._scale
        return WIDTH * OVERSAMPLING / 2 + shown.real, (HEIGHT + HEADER - FOOTER) * OVERSAMPLING / 2 - shown.imag

    def _line(self, image: Image.Image, start: complex, end: complex, colour: str, width: float) -> None:
        ImageDraw.Draw(image).line((self._pixel(start), self._pixel(end)), colour, round(width * self._scale))

    def _shape(
        self, pen: ImageDraw.ImageDraw, place: complex, facing: complex, corners: Sequence[complex], *colours: str
    ) -> None:
        pen.polygon([self._pixel(place + facing * corner) for corner in corners], *colours, width=OVERSAMPLING)


def _box(length: float, width: float) -> list[complex]:
    return [complex(x * length, y * width) / 2 for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]


def frames(runs: dict[str, list[Moment]]) -> Iterator[Image.Image]:
    places = [moment.place for run in runs.values() for moment in run]
    low, high = (complex(pick(p.real for p in places), pick(p.imag for p in places)) for pick in (min, max))
    span = max((high - low).real * (HEIGHT - HEADER - FOOTER) / WIDTH, (high - low).imag) + 1.1
    panels = [Panel(title, (low + high) / 2, span) for title in runs]
    moments = list(zip(*runs.values()))
    tick = math.fsum(seconds for _, _, seconds in TOUR) / len(moments)
    for number, (before, now) in enumerate(zip(moments, moments[1:])):
        for panel, old, new in zip(panels, before, now):
            panel.advance(old, new, tick)
        if number % round(FRAME_TIME / tick) == 0:
            frame = Image.new("RGB", (WIDTH * len(panels), HEIGHT))
            for column, (panel, moment) in enumerate(zip(panels, now)):
                frame.paste(panel.draw(moment), (column * WIDTH, 0))
            yield frame


def write_animation(path: Path) -> None:
    check_outputs([path], [])
    images = list(frames({"plain controller": list(drive(Plain)), "swerve_executive": list(drive(Executive))}))
    palette = images[-1].quantize(32, Image.Quantize.FASTOCTREE)  # one for all, so that a frame holds only what changed
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    durations = [FRAME_TIME * 1000] * len(rest) + [2000]
    with replacing(path) as draft:
        first.save(draft, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gif", nargs="?", type=Path, default=Path("docs/images/gazebo.gif"), help="%(default)s")
    try:
        write_animation(parser.parse_args().gif)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
