# The examples of docs/trees.md in release 2.
# ruff: noqa: E402, I001
from py_trees.common import Status
from py_trees.composites import Selector
from swerve_executive import Executive, Twist, load_config
from swerve_executive.behaviours import Follow, PhaseBehaviour, default_tree


class Creep(PhaseBehaviour):
    def update(self):
        if self.view.signals.get("person_near"):
            return self.request(Follow(Twist(0.1, 0.0, 0.0)), "a person is near")  # RUNNING; the text becomes `reason`
        return Status.FAILURE  # the selector goes on to the default tree


tree = Selector("root", memory=False, children=[Creep(), default_tree()])
executive = Executive(load_config("config/swerve.yaml"), tree=tree)
executive.signal("person_near", True, 0.0)
