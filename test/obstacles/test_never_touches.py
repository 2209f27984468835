"""Random robots, with random joints and footprints, take random commands in random rooms, and never touch a wall."""

import cmath
import math
from random import Random

import pytest
from support.rooms import Room
from support.seeds import seeds

from benchmarks.random_robots import random_joints, random_robot, random_twist
from swerve_executive import Executive, FollowPath, GoTo, ModuleState, MoveModules, Pose, Twist
from swerve_executive.files.world import Lidar, box_walls
from swerve_executive.model.footprint import format_footprint

MARGIN = 0.1


def random_room(seed):
    rng = Random(seed)
    config, joints = random_joints(rng, random_robot(rng).with_parameters({"rate": rng.choice([20.0, 50.0])}))
    reach = max(math.hypot(module.x, module.y) for module in config.modules)
    count = rng.choice([3, 4, 4, 5, 7])  # a polygon round the base, which may be concave
    corners = [
        cmath.rect(reach * rng.uniform(0.6, 1.4), math.tau * (i + rng.random() / 3) / count) for i in range(count)
    ]
    changes = {"body.footprint": format_footprint(corners), "obstacles.sources": ["scan"], "obstacles.margin": MARGIN}
    free = 1.4 * reach + MARGIN + 0.3
    walls = box_walls(0j, 2 * free + rng.uniform(0.2, 4), 2 * free + rng.uniform(0.2, 4))
    for _ in range(4):
        walls += box_walls(cmath.rect(free + rng.uniform(0, 1), rng.uniform(0, math.tau)), 0.3, 0.2)
    lidar = Lidar(range=30.0, rate=rng.choice([5.0, 10.0, 20.0]), delay=rng.uniform(0.0, 0.15))
    return rng, Room(walls, config.with_parameters(changes), lidar, joints)


def drive_at_random(rng, room, commands=6):
    config = room.config
    for _ in range(commands):
        kind, seconds, twist = rng.random(), rng.uniform(0.5, 2.5), random_twist(rng, config)
        goal = Pose(rng.uniform(-3, 3), rng.uniform(-3, 3), rng.uniform(-3, 3))
        if kind < 0.25:
            room.runner.tick(GoTo(goal) if kind < 0.15 else FollowPath([room.pose, goal, Pose()], face_travel=True))
            room.hold(None, 1 + seconds)
        elif kind < 0.35 and all(module.steers for module in config.modules):
            room.hold(
                MoveModules([ModuleState(rng.uniform(-2, 2), rng.uniform(-0.7, 0.7))] * len(config.modules)), seconds
            )
        else:
            room.hold(Twist(3 * twist.vx, 3 * twist.vy, 3 * twist.wz), seconds)
    room.runner.stop()


@pytest.mark.parametrize("seed", seeds(4, [*range(4, 16), 521, 569, 635]))
def test_a_random_robot_keeps_most_of_its_margin_and_all_of_its_limits(seed):
    rng, room = random_room(seed)
    drive_at_random(rng, room)
    assert room.gaps().min() > 0.6 * MARGIN
    assert room.runner.limits.count == 0


def test_the_same_commands_hit_a_wall_without_the_sensor():
    rng, room = random_room(1)
    room.runner.executive = Executive(room.config.with_parameters({"obstacles.sources": []}))
    room.change(lidar=False)
    drive_at_random(rng, room)
    assert room.gaps().min() == 0.0
