"""Seeded random robots, loads, slopes and commands, judged by `support.forces`."""

from random import Random

import pytest
from support.forces import Watched
from support.random_loads import random_loaded_robot

from benchmarks import episode as episodes
from benchmarks.random_robots import random_twist
from swerve_executive import Executive, Twist
from swerve_executive.files.conditions import Conditions
from swerve_executive.model.loads import LoadModel
from swerve_executive.simulation.plant import IDEAL, LAGGING, JointPlant
from swerve_executive.simulation.runner import Runner

pytestmark = pytest.mark.slow
ONCE_FAILED = [63]


@pytest.mark.parametrize("seed", range(10))
def test_an_episode_keeps_tipping_and_grip_and_every_other_limit(seed, monkeypatch):
    """The judge reads the outputs, so no command leads its joint, no tick is late, and nobody pushes the robot."""
    monkeypatch.setattr(episodes, "random_robot", random_loaded_robot)
    monkeypatch.setattr(episodes, "random_joints", lambda rng, config: (config, rng.choice([IDEAL, LAGGING])))
    monkeypatch.setattr(episodes.Episode, "let_go", episodes.Episode.reach)
    episode = episodes.Episode(seed)
    episode.lateness = 0.0
    episode.runner.observers.append(watched := Watched(episode.config))
    episode.play(4)
    assert max(watched.worst()) < 1.002


@pytest.mark.parametrize("seed", [*range(12), *ONCE_FAILED])
def test_commands_beyond_the_limits_and_an_emergency_stop_keep_both_on_a_slope(seed):
    config = random_loaded_robot(rng := Random(seed))
    runner = Runner(Executive(config), JointPlant(config), [watched := Watched(config)])
    steepest = min(*LoadModel(config.modules, config.loads).steepest_slope(), 0.4)
    runner.rig.conditions = Conditions(imu=True, slope=rng.choice([0.0, 0.3, 0.6, 0.8]) * steepest)
    runner.hold(None, 0.1)
    for _ in range(4):
        twist, gain = random_twist(rng, config), rng.choice([1, 3])
        runner.hold(Twist(twist.vx * gain, twist.vy * gain, twist.wz * gain), rng.uniform(0.3, 2.5))
    runner.call("emergency_stop")
    runner.stop()
    assert 0.2 < max(watched.worst()) < 1.002
    assert runner.limits.broken == {} and runner.metrics.scrub < 0.005
