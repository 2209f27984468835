"""Our selector, sequence and decorator do exactly what those of py_trees do."""

from random import Random
from types import SimpleNamespace

import pytest
from py_trees import composites, decorators
from py_trees.behaviour import Behaviour
from py_trees.common import Status

from swerve_executive.executive.tree import composites as ours

theirs = SimpleNamespace(Selector=composites.Selector, Sequence=composites.Sequence, Decorator=decorators.Decorator)


class Fickle(Behaviour):
    """Now and then it changes its answer. It logs each call that it gets."""

    def __init__(self, name, log):
        super().__init__(name)
        self.log, self.rng, self.answer = log, Random(name), Status.RUNNING

    def initialise(self):
        self.log.append((self.name, "initialise"))

    def update(self):
        if self.rng.random() < 0.3:
            self.answer = self.rng.choice([Status.RUNNING, Status.SUCCESS, Status.FAILURE] * 5 + [Status.INVALID])
        return self.answer

    def terminate(self, new_status):
        self.log.append((self.name, new_status))


def random_tree(library, name, log):
    rng = Random(name)
    if name.count(".") > 2 or "." in name and rng.random() < 0.4:
        return Fickle(name, log)
    children = [random_tree(library, f"{name}.{index}", log) for index in range(rng.randint(1, 4))]
    node = rng.choice([library.Selector, library.Sequence])(name, rng.random() < 0.2, children)

    class Impatient(library.Decorator):
        def update(self):
            return Status.FAILURE if rng.random() < 0.1 else self.decorated.status

    return Impatient(f"over {name}", node) if rng.random() < 0.3 else node


def history(library, seed):
    log = []
    root = random_tree(library, str(seed), log)
    for _ in range(100):
        log.extend((node.name, node.status) for node in root.tick())
        log.append([(node.status, getattr(node.tip(), "name", None)) for node in root.iterate()])
    return log


@pytest.mark.parametrize("seed", range(30))
def test_every_call_and_status_is_the_same_on_a_random_tree(seed):
    assert history(ours, seed) == history(theirs, seed)
