"""A robot with a footprint and a simulated lidar, among walls."""

import dataclasses

import numpy as np
from support.bench import Bench
from support.recordings import robot

from swerve_executive.files.world import Lidar, World, box_walls
from swerve_executive.model.footprint import Footprint
from swerve_executive.simulation.lidar import clearance, seen_from
from swerve_executive.simulation.plant import LAGGING

FRONT, SIDE, MARGIN = 0.5, 0.3, 0.05
GUARDED = {
    "body.footprint": str([[FRONT, SIDE], [-FRONT, SIDE], [-FRONT, -SIDE], [FRONT, -SIDE]]),
    "obstacles.sources": ["scan"],
    "obstacles.margin": MARGIN,
}


def guarded(name="swerve", **changes):
    """A bundled robot, 1 m by 0.6 m, at 50 Hz; in the changes' names, `__` stands for a dot."""
    return robot(name, **{"rate": 50.0, **GUARDED, **changes})


def wall_at(x):
    return [(complex(x, -5), complex(x, 5))]


class Room(Bench):
    def __init__(self, walls=(), config=None, lidar=None, response=LAGGING, root=None, **changes):
        super().__init__(config=config or guarded(**changes), response=response, root=root)
        self.runner.enter(World(tuple(walls), lidars={"scan": lidar or Lidar()}))

    @property
    def pose(self):
        return self.runner.rig.pose

    def change(self, **conditions):
        self.runner.rig.conditions = dataclasses.replace(self.runner.rig.conditions, **conditions)

    def put_box(self, centre, size=0.3):
        self.change(boxes=tuple(box_walls(centre, size, size)))

    def finish(self, task=None, seconds=30):
        """Send a task, if one is given, and tick until it has ended. Returns the seconds that this took."""
        start = self.runner.t
        self.runner.tick(task)
        while self.last.task == "running" and self.runner.t - start < seconds:
            self.runner.tick()
        return self.runner.t - start

    def gaps(self, ticks=None):
        """The true distance from the footprint to the nearest wall in each tick, up to 1 m."""
        footprint, walls = Footprint(self.config.footprint), self.runner.lidars.walls(self.runner.rig.conditions)
        return np.array([clearance(footprint, seen_from(tick.pose, walls), 1.0) for tick in ticks or self.ticks])
