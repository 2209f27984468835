"""A comparison with projection at constant velocity: `python -m benchmarks.obstacles.projection MAPS`.

MAPS is a folder with `depot.yaml`, `depot.pgm` and `depot_graph.geojson` from nav2_bringup. Both ways of stopping get
the same robot, lagging joints, lidar, footprint, margin and twists.
"""

import argparse
import cmath
import json
import math
from collections.abc import Callable
from pathlib import Path
from random import Random

import numpy as np
from scipy.sparse.csgraph import shortest_path

from benchmarks.obstacles.cost import FOOTPRINT
from swerve_executive import Executive, Pose, Twist
from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.nav2_map import read_map_walls
from swerve_executive.files.world import Wall, World
from swerve_executive.model.config import Config
from swerve_executive.model.footprint import Footprint
from swerve_executive.motion.geometry import Geometry
from swerve_executive.motion.obstacles.sweep import contacts, way_along
from swerve_executive.motion.vector import length, scaled
from swerve_executive.simulation.lidar import Lidars, clearance, seen_from
from swerve_executive.simulation.plant import LAGGING, JointPlant
from swerve_executive.simulation.runner import Runner

Driver = Callable[[float, Pose], Twist | None]

HORIZONS = (0.6, 1.2, 2.0)  # s
TOP_SPEED, LOOK_AHEAD, PERIOD = 1.2, 0.8, 0.1  # m/s, m and s, of the driver
CHARGES, ROUTES, LONGEST_ROUTE = 12, 2, 60.0


class Projection(Executive):
    """Scales each twist so that, held constant, it would take `horizon` seconds to reach the margin.

    That is the idea of the `approach` action of Nav2's collision monitor. The executive behind it sees nothing.
    """

    def __init__(self, config: Config, horizon: float) -> None:
        super().__init__(config.with_parameters({"obstacles.sources": []}))
        self._horizon, self._points = horizon, np.empty(0, complex)
        self._robot, self._footprint = Geometry(config), Footprint(config.footprint)

    def see(self, source: str, points: np.ndarray, stamp: float, sector: tuple[float, float]) -> None:
        self._points = points.view(complex)[:, 0]

    def command(self, twist: Twist, now: float) -> None:
        arc, share = scaled(self._robot.vector(twist), self._horizon), 1.0
        if length(arc):
            way = way_along(self._robot, [arc])
            share = contacts(self._footprint, way, self._points, self.config.obstacles.margin)[0].min(
                initial=length(arc)
            )
            share /= length(arc)
        super().command(Twist(share * twist.vx, share * twist.vy, share * twist.wz), now)


def drive(
    config: Config, horizon: float | None, walls: list[Wall], start: Pose, driver: Driver, seconds: float
) -> tuple[float, float]:
    """Drive until `driver` gives no twist. Returns the seconds, and the least true gap."""
    runner = Runner(Projection(config, horizon) if horizon else Executive(config), JointPlant(config, LAGGING))
    runner.enter(world := World(tuple(walls), start))
    runner.lidars = Lidars(config, world)
    footprint, rows, gap = Footprint(config.footprint), np.array(walls), 1.0
    while runner.t < seconds and gap and (twist := driver(runner.t, runner.rig.pose)):
        runner.tick(twist)
        runner.hold(None, PERIOD - 1 / config.rate)
        gap = clearance(footprint, seen_from(runner.rig.pose, rows), gap)
    return runner.t, gap


def careless_driver(seed: int) -> Driver:
    """Full speed in a new direction, with some turn, every two seconds."""
    rng = Random(seed)
    velocities = [(cmath.rect(TOP_SPEED, rng.uniform(0, math.tau)), rng.uniform(-0.7, 0.7)) for _ in range(4)]
    twists = [Twist(velocity.real, velocity.imag, turn) for velocity, turn in velocities]
    return lambda t, pose: twists[int(t / 2)]


def pursuing_driver(route: np.ndarray) -> Driver:
    """Full speed toward a point ahead on the route, turning to face it."""
    along, reached = np.r_[0, abs(np.diff(route)).cumsum()], 0
    line = np.interp(np.arange(0, along[-1], 0.02), along, route)

    def twist(t: float, pose: Pose) -> Twist | None:
        nonlocal reached
        place = complex(pose.x, pose.y)
        reached += int(abs(line[reached : reached + 50] - place).argmin())
        if (ahead := reached + round(LOOK_AHEAD / 0.02)) >= len(line):
            return None
        bearing = cmath.phase((line[ahead] - place) * cmath.rect(1.0, -pose.yaw))
        return Twist(TOP_SPEED * math.cos(bearing), TOP_SPEED * math.sin(bearing), bearing)

    return twist


def read_graph(path: Path) -> tuple[np.ndarray, ...]:
    """The nodes' places, and for each pair of nodes the distance and the node before the last on the shortest way."""
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    nodes = [each for each in features if each["geometry"]["type"] == "Point"]
    index = {node["properties"]["id"]: number for number, node in enumerate(nodes)}
    places, edges = np.array([complex(*node["geometry"]["coordinates"]) for node in nodes]), np.zeros((len(nodes),) * 2)
    for edge in (each["properties"] for each in features if "startid" in each["properties"]):
        start, end = index[edge["startid"]], index[edge["endid"]]
        edges[start, end] = abs(places[start] - places[end])
    return places, *shortest_path(edges, return_predecessors=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", type=Path)
    maps = parser.parse_args().maps
    changes = {"rate": 50.0, "body.footprint": FOOTPRINT, "obstacles.sources": ["scan"]}
    config, walls = load_config(find_config("swerve")).with_parameters(changes), read_map_walls(maps / "depot.yaml")
    places, distances, before = read_graph(maps / "depot_graph.geojson")
    footprint, rng = Footprint(config.footprint), Random(1)

    def gap_at(place: complex, yaw: float = 0.0) -> float:
        return clearance(footprint, seen_from(Pose(place.real, place.imag, yaw), np.array(walls)), 1.0)

    starts = rng.sample([place for place in places if 0.15 < gap_at(place) < 1.0], CHARGES)
    routes = []
    while len(routes) < ROUTES:
        first, last = rng.sample(range(len(places)), 2)
        nodes = [last]
        while nodes[-1] != first and 20 < distances[first, last] < 30:
            nodes.append(before[first, nodes[-1]])
        route = places[nodes[::-1]]
        edges = [(a + (b - a) * share, cmath.phase(b - a)) for a, b in zip(route, route[1:]) for share in (0, 0.5, 1)]
        if edges and min(gap_at(*pose) for pose in edges) > 0.2:
            routes.append(route)
    print(f"The routes are {' and '.join(f'{abs(np.diff(route)).sum():.0f}' for route in routes)} m long.")
    print(
        f"| Stops by | Collisions in {CHARGES} careless drives | Least gap | Time on the routes | Least gap |"
        "\n|---|---|---|---|---|"
    )
    for horizon in (None, *HORIZONS):
        gaps = [
            drive(config, horizon, walls, Pose(place.real, place.imag), careless_driver(seed), 7.9)[1]
            for seed, place in enumerate(starts)
        ]
        trips = [
            drive(
                config,
                horizon,
                walls,
                Pose(r[0].real, r[0].imag, cmath.phase(r[1] - r[0])),
                pursuing_driver(r),
                LONGEST_ROUTE,
            )
            for r in routes
        ]
        times = " + ".join("hit" if not gap else f"{t:.1f} s" if t < LONGEST_ROUTE else "stuck" for t, gap in trips)
        name = f"projection over {horizon:g} s" if horizon else "its true stop"
        least = min(gap for _, gap in trips)
        print(f"| {name} | {gaps.count(0.0)} | {min(gaps):.3f} m | {times} | {least:.3f} m |", flush=True)


if __name__ == "__main__":
    main()
