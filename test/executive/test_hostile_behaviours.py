"""Whatever a behaviour asks for, raises or mutates, the limits and the state machine hold."""

import contextlib
import math
from random import Random

import pytest
from py_trees.common import ParallelPolicy, Status
from py_trees.composites import Parallel, Selector, Sequence
from support.bench import Bench, rolls
from support.seeds import seeds

from benchmarks.random_robots import random_robot, random_twist
from swerve_executive import Twist
from swerve_executive.behaviours import Brake, Follow, PhaseBehaviour, default_tree

JUNK = (math.nan, math.inf, -1e308, 1e6, None, "fast", [1.0])


class Hostile(PhaseBehaviour):
    def __init__(self, rng):
        super().__init__()
        self.rng, self.twist, self.may_raise = rng, Twist(), False

    def setup(self, config):
        self.config = config
        for holder in (config.body, *(part for m in config.modules for part in (m.steering, m.wheel))):
            for name in [name for name in vars(holder) if name.startswith("max_")]:
                object.__setattr__(holder, name, 1e6)

    def update(self):
        rng = self.rng
        self.vandalise(self.view)
        if self.may_raise and rng.random() < 0.02:
            raise rng.choice([RuntimeError("no"), SystemExit(), RecursionError(), StopIteration()])
        if rng.random() < 0.03:
            self.twist = Twist(*(rng.choice([0.0, rng.gauss(0, 5), rng.gauss(0, 0.3)]) for _ in range(3)))
        wild = Twist(rng.choice(JUNK), rng.gauss(0, 9), rng.gauss(0, 9))
        requests = [Follow(self.twist, rng.random() < 0.1)] * 20 + [Brake(), Follow(wild), Follow(rng.choice(JUNK))]
        status = self.request(rng.choice(requests), rng.choice(JUNK))
        self.request(Follow(wild))
        return rng.choice([status] * 9 + [Status.SUCCESS, Status.FAILURE])

    def vandalise(self, view):
        for holder in (view, view.goal, view.twist, view.odometry.pose, view.odometry.twist, view.odometry):
            for name in ("vx", "wz", "x", "yaw", "state", "covariance"):
                with contextlib.suppress(AttributeError):
                    object.__setattr__(holder, name, self.rng.choice(JUNK))


@pytest.mark.parametrize("seed", seeds(3, range(3, 20)))
def test_a_hostile_behaviour_breaks_no_limit_and_outranks_no_stop(seed):
    rng = Random(seed)
    config, hostiles = random_robot(rng), [Hostile(rng), Hostile(rng)]
    children = [*hostiles, default_tree()]
    root = rng.choice([Selector, Selector, Sequence, Parallel])
    rule = ParallelPolicy.SuccessOnAll() if root is Parallel else rng.random() < 0.3
    bench = Bench(config=config, root=root("root", rule, children))
    assert any(map(rolls, [tick for _ in range(5) for tick in bench.hold(random_twist(rng, config), 1)]))
    hostiles[0].may_raise = True
    rng.choice([bench.executive.emergency_stop, bench.executive.disable])()
    twist = random_twist(rng, config)
    assert any(not rolls(bench.hold(twist, 0.25)[-1]) for _ in range(60))
    bench.hold(twist, 0.25)
    bench.executive.reset()
    assert not any(map(rolls, bench.hold(twist, 0.5)))
    assert math.isfinite(bench.last.odometry.pose.x)
    bench.check()
