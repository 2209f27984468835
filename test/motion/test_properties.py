"""Seeded random robots and commands: every limit, scrub, and no stall. `benchmarks/soak.py` runs for longer."""

from random import Random

import pytest

from benchmarks.random_robots import random_robot, random_twist
from benchmarks.soak import Episode
from swerve_executive.motion.chassis import Chassis
from swerve_executive.motion.glide import Glide
from swerve_executive.motion.limiter import Limiter, motion_from
from swerve_executive.motion.profile import clamp
from swerve_executive.motion.setpoint import strain
from swerve_executive.motion.staging import align_for
from swerve_executive.motion.vector import unit
from swerve_executive.motion.wish import Wish

ONCE_FAILED = [2070, 5049]


@pytest.mark.parametrize("seed", [*range(24), *ONCE_FAILED])
def test_an_episode_keeps_every_limit_and_reaches_every_command(seed):
    Episode(seed).play()


@pytest.mark.parametrize("seed", [*range(30), 130, 196, 529])
def test_the_limiter_keeps_every_limit_whatever_it_is_asked(seed):
    rng = Random(seed)
    config = random_robot(rng)
    chassis, count = Chassis(config), len(config.modules)
    headings = tuple(clamp(m.heading(0.0), axis.low, axis.high) for m, axis in zip(config.modules, chassis.axes))
    limiter = Limiter(chassis, motion_from(chassis, headings, [0.0] * count))
    for _ in range(25):
        direction = unit(chassis.vector(random_twist(rng, config)))
        alignment, size = align_for(chassis, direction, limiter.motion.now.headings), rng.uniform(-5, 5)
        wish = Wish((rng.gauss(0, 0.05), rng.gauss(0, 0.1), rng.gauss(0, 0.1)))
        kind = rng.choice(["brake", "launch", "launch", "ramp", "roll", "roll", "roll", "glide"])
        for _ in range(rng.randrange(1, 70)):
            before = limiter.motion.before
            if kind == "roll" and limiter.tied:
                limiter.roll(limiter.chart(), wish)
            elif kind == "glide":
                limiter.glide(Glide(alignment.headings if chassis.steers else headings, (size / 20,) * count))
            elif kind == "launch":
                limiter.launch(alignment, size)
            else:
                limiter.ramp(size) if kind == "ramp" else limiter.brake()
            share, limit, _ = strain(chassis, before, limiter.motion.before, limiter.motion.now)
            assert share < 1 + 1e-6, (kind, limit)
