"""On real physics, the bundled robot stops for a wall that a simulated lidar sees from its true pose."""

from support.rooms import FRONT, GUARDED, MARGIN, wall_at

from swerve_executive import Executive, Twist
from swerve_executive.files.world import World
from swerve_executive.simulation.runner import Runner


def test_told_to_drive_into_a_wall_at_full_speed_it_stops_within_5_cm_of_its_margin(start, config, urdf):
    ticks = []
    runner = Runner(Executive(config.with_parameters(GUARDED)), start(config, urdf), [ticks.append])
    runner.enter(World(tuple(wall_at(2.8))))
    runner.hold(Twist(5.0, 0.0, 0.0), 3.6)
    gap = 2.8 - FRONT - max(tick.pose.x for tick in ticks)
    print(f"the least gap is {gap:.4f} m")
    assert max(tick.twist.vx for tick in ticks) > 1.15 and not any(ticks[-1].output.wheel_velocities)
    assert MARGIN <= gap <= MARGIN + 0.05
