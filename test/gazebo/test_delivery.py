"""The bundled delivery runs through the node in Gazebo, with odometry that drifts and a localiser that corrects it."""

import contextlib
import itertools
import math

import pytest

pytest.importorskip("rclpy")

ROUTE, DOCK = (0j, 12 + 0j, 12 + 8j, 22 + 8j), 22 + 9j


def distance_from_route(point):
    def to_edge(start, end):
        share = min(max(((point - start) / (end - start)).real, 0.0), 1.0)
        return abs(point - start - share * (end - start))

    return min(itertools.starmap(to_edge, itertools.pairwise(ROUTE)))


@pytest.mark.slow
def test_the_delivery_keeps_to_its_route_and_its_dock_although_the_odometry_drifts(start, config, urdf, tmp_path):
    from std_msgs.msg import Bool, String
    from support.local_node import LocalRobot
    from support.localiser import Localiser
    from support.ros import LATCHED

    radius, rate = config.modules[0].wheel.radius, 50.0
    wrong_radii = {
        f"module.{module.name}.wheel.radius": radius * (1.012 if module.y > 0 else 1.008) for module in config.modules
    }
    signals = ["station_clear", "lift_done"]
    with contextlib.closing(LocalRobot(tmp_path)) as robot:
        for name in signals:
            robot.node("rig").create_publisher(Bool, f"/{name}", LATCHED).publish(Bool(data=True))
        plant = start(config.with_parameters({"rate": rate}), urdf)
        robot.start({"rate": rate, "missions": ["delivery"], "signal_topics": signals, **wrong_radii}, plant=plant)
        Localiser(robot)
        events, off_route = robot.listen(String, "~/events"), 0.0
        robot.send("~/mission", String(data="delivery"))
        robot.run_until(lambda: robot.output.progress is not None)
        while robot.output.progress and robot.output.progress.step == "drive to the station":
            off_route = max(off_route, distance_from_route(complex(plant.pose.x, plant.pose.y)))
            robot.run(1 / rate)
        robot.run_until(lambda: len(events) == 2 or robot.tasks[-1] != "running")
        docked, believed = plant.pose, robot.output.odometry.pose
        robot.run_until(lambda: robot.tasks[-1] != "running")
        robot.run(0.04)
        assert robot.tasks[-1] == "done", robot.status("inputs").warning

    miss, drift = abs(complex(docked.x, docked.y) - DOCK), math.hypot(believed.x - docked.x, believed.y - docked.y)
    print(f"{off_route * 1e3:.1f} mm off the route, {miss * 1e3:.1f} mm off the dock, {drift:.2f} m of drift")
    assert [event.data for event in events] == ["horn", "docked", "delivered"]
    assert drift > 0.2
    assert off_route < 0.03 and miss < 0.005
