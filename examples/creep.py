"""A behaviour of one's own in a tree from Python, tried on a simulated robot: `python examples/creep.py`."""

from py_trees.common import Status
from py_trees.composites import Selector

from swerve_executive import Executive, Twist, load_config
from swerve_executive.behaviours import PhaseBehaviour, default_tree
from swerve_executive.testing import LAGGING, JointPlant


class Creep(PhaseBehaviour):
    def update(self) -> Status:
        if self.view.signals.get("person_near"):
            self.limit_speed(0.1, "a person is near")
        return Status.FAILURE


config = load_config("config/swerve.yaml")
executive = Executive(config, tree=Selector("root", memory=False, children=[Creep(), default_tree()]))
plant = JointPlant(config, LAGGING)
for tick in range(400):
    now = tick / config.rate
    executive.signal("person_near", now >= 2.0, now)
    executive.command(Twist(0.8, 0.0, 0.0), now)
    output = executive.tick(now, plant.sample(now))
    plant.follow(output)
    if tick % 50 == 0:
        print(f"{now:.1f} s  {plant.twist.vx:.2f} m/s  {output.phase}  {output.reason}")
assert round(plant.twist.vx, 3) == 0.1 and output.reason == "a person is near"
