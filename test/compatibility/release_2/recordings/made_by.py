"""The program that made these recordings with release 2. It is here to show what they hold: never run it again."""

import dataclasses
import math
from pathlib import Path

from py_trees.common import Status
from py_trees.composites import Selector

from swerve_executive import FollowPath, GoTo, Pose, Twist, load_config
from swerve_executive.behaviours import Brake, Follow, PhaseBehaviour, default_tree
from swerve_executive.files.recording.recorder import Recorder
from swerve_executive.files.trees import load_tree
from swerve_executive.testing import LAGGING, JointPlant

HERE = Path(__file__).parent
CONFIG = load_config(HERE.parent / "config" / "swerve.yaml").with_parameters({"rate": 25.0})


class Careful(PhaseBehaviour):
    def update(self):
        if self.view.signals.get("broken"):
            raise RuntimeError("the sensor is broken")
        if self.view.signals.get("distance", math.inf) < 0.5:
            return self.request(Brake(), "something is in the way")
        if self.view.signals.get("person_near"):
            return self.request(Follow(Twist(0.1, 0.0, 0.0)), "a person is near")
        return Status.FAILURE


class Robot:
    def __init__(self, name, config=CONFIG, **options):
        self.executive = Recorder(config, HERE / name, name=name, **options)
        self.plant, self.ticks = JointPlant(config, LAGGING), 0

    def run(self, seconds, once=None, repeated=None, **signals):
        for name, value in signals.items():
            self.executive.signal(name, value, self.ticks / 25)
        if once:
            self.executive.command(once, self.ticks / 25)
        for _ in range(round(seconds * 25)):
            now = self.ticks / 25
            if repeated:
                self.executive.command(repeated, now)
            self.plant.follow(self.executive.tick(now, self.plant.sample(now)))
            self.ticks += 1


robot = Robot("twists")
robot.run(1.2, repeated=Twist(0.5, 0.0, 0.0))
robot.run(2.0, repeated=Twist(0.0, 0.0, 1.0))
robot.executive.disable()
robot.run(1.2)
robot.executive.enable()
robot.run(0.4)

robot = Robot("tasks", max_megabytes=0.4)  # small parts, so that the second starts from a snapshot of a running task
robot.run(2.8, once=GoTo(Pose(0.5, 0.2, 0.3)))
robot.run(4.0, once=FollowPath([Pose(1.0, 0.2, 0.3), Pose(1.0, 0.6, 0.0)], speed=0.5, path_tolerance=0.05))
robot.run(0.2, once=FollowPath([]))

robot = Robot("behaviour", tree=Selector("root", memory=False, children=[Careful(), default_tree()]))
robot.run(1.2, repeated=Twist(0.5, 0.0, 0.0), person_near=False, distance=2.5)
robot.run(1.2, repeated=Twist(0.5, 0.0, 0.0), person_near=True)
robot.run(0.8, repeated=Twist(0.5, 0.0, 0.0), distance=0.25)
robot.run(0.4, repeated=Twist(0.5, 0.0, 0.0), broken=True)

robot = Robot("signals", dataclasses.replace(CONFIG, tree=load_tree(str(HERE.parent / "trees" / "bumper_tree.yaml"))))
robot.run(0.8, once=GoTo(Pose(0.8, 0.0, 0.0)), bumper=False)
robot.run(1.2, bumper=True)
robot.run(2.8, bumper=False)
