"""Each bundled robot that is no plain swerve, on its own URDF."""

import pytest
from support.plant_robots import bundled as robot

from swerve_executive import Executive, Twist
from swerve_executive.files.bundled import bundled
from swerve_executive.files.urdf import read_urdf
from swerve_executive.simulation.runner import Runner

ARC, BACK, SPIN = Twist(0.6, 0.0, 0.35), Twist(-0.5, 0.0, 0.25), Twist(0.0, 0.0, 0.6)
TOURS = {
    "forklift": (ARC, BACK, SPIN),
    "car": (ARC, BACK, Twist(0.8, 0.0, -0.5)),
    "rover": (ARC, BACK, SPIN),
    "four_wheel_steering": (ARC, Twist(-0.4, 0.3, 0.0), SPIN),
}


@pytest.mark.parametrize("name", TOURS)
def test_it_reaches_each_command_and_no_wheel_slips(start, name):
    config = robot(name)
    runner = Runner(Executive(config), start(config, read_urdf(bundled("urdf") / f"{name}.urdf.xacro")))
    for twist in TOURS[name]:
        true = runner.hold(twist, 2.8).twist
        assert (true.vx, true.vy, true.wz) == pytest.approx((twist.vx, twist.vy, twist.wz), abs=0.01)
    runner.stop()
    figures = runner.summary()
    assert (figures["faults"], figures["limit_violations"]) == ([], 0)
    assert figures["distance"] > 2.0
    assert figures["wheel_slip"] == pytest.approx({module.name: 0.0 for module in config.modules}, abs=0.005)
    assert max(figures["odometry_error"], figures["path_error"]) < 0.01 * figures["distance"]
