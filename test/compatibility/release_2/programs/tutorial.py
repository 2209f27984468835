# The examples of docs/tutorial.md in release 2.
# ruff: noqa: E402, I001
from swerve_executive import Executive, Twist, load_config
from swerve_executive.testing import LAGGING, JointPlant

config = load_config("robot.yaml")


def drive(executive, twist, seconds, person_near=lambda now: False):
    """Hold a command on a new simulated robot, and return the last output."""
    plant = JointPlant(config, LAGGING)
    for tick in range(round(seconds * config.rate)):
        now = tick / config.rate
        executive.signal("person_near", person_near(now), now)
        executive.command(twist, now)
        output = executive.tick(now, plant.sample(now))
        plant.step(output.steering_positions, output.wheel_velocities)
    return output


output = drive(Executive(config), Twist(vx=0.8), seconds=2)
assert (output.phase, round(output.twist.vx, 2), output.reason) == ("drive", 0.8, "")
import math

from py_trees.common import Status
from py_trees.composites import Selector
from swerve_executive.behaviours import Follow, PhaseBehaviour, default_tree

CRAWL = 0.2  # m/s


class CrawlNearPeople(PhaseBehaviour):
    def update(self):
        goal = self.view.goal
        speed = math.hypot(goal.vx, goal.vy)
        if not self.view.signals.get("person_near") or speed <= CRAWL:
            return Status.FAILURE  # not our business: the selector tries its next child
        share = CRAWL / speed
        return self.request(Follow(Twist(share * goal.vx, share * goal.vy, share * goal.wz)), "a person is near")


tree = Selector("root", memory=False, children=[CrawlNearPeople(), default_tree()])
output = drive(Executive(config, tree=tree), Twist(vx=0.8), seconds=3, person_near=lambda now: now > 1.5)
assert (round(output.twist.vx, 2), output.reason) == (0.2, "a person is near")
