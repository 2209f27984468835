"""A parameter or a service takes effect or says why not, and a joint driver that hangs is a fault."""

import pytest

pytest.importorskip("rclpy")

from builtin_interfaces.msg import Time
from std_srvs.srv import SetBool
from support.ros import ROOT

from swerve_executive.model.config import schema
from swerve_executive.model.values import Twist

MODULES = ("front_left", "front_right", "rear_left", "rear_right")


def test_every_parameter_that_is_set_reaches_the_executive_or_is_refused_with_a_reason(local):
    local.start()
    node, taken = local.shell._process.node, []
    for name in filter(node.has_parameter, schema(MODULES)):
        value = node.get_parameter(name).value
        others = {bool: lambda v: not v, float: lambda v: min(v * 0.9, 5.0) or 0.01, str: lambda _: "linear"}
        new = others.get(type(value), lambda _: [0.0, 0.0, 0.1])(value)
        result = local.set(name, new)
        if result.successful:
            assert local.shell._executive.config.parameters[name] == (tuple(new) if isinstance(new, list) else new)
            taken.append(name)
        else:
            assert name.rpartition(".")[2] in result.reason or "mass" in result.reason
            assert node.get_parameter(name).value == value
    assert {"task_speed", "module_profile", "joint_state_timeout", "wheel.max_speed"} <= set(taken)
    assert not {"steering_gain", "guard_timeout", "odom_frame_id", "rate"} & set(taken)


def test_a_limit_that_every_module_overrides_is_refused(local):
    local.start({f"module.{name}.wheel.max_speed": 1.0 for name in MODULES})
    assert "every module has its own" in local.set("wheel.max_speed", 0.2).reason
    assert local.set("module.front_left.wheel.max_speed", 0.2).successful
    local.run(0.8, Twist(1.0))
    assert local.plant.twist.vx == pytest.approx(0.2)


def test_parameters_that_were_given_to_no_effect_are_named(local):
    assert local.start().status("advice").warning == ""
    local.start({"use_imu_attitude": True, "record_max_megabytes": 5.0, "qos_overrides./odom.publisher.depth": 3})
    for words in ("use_imu_attitude has no effect without imu_topic", "without record_folder", "qos_overrides"):
        assert words in local.status("advice").warning


def test_services_that_can_do_nothing_say_so(local):
    local.start({"tree": str(ROOT / "test/compatibility/release_2/trees/documented.yaml")})
    reply = local.call("park")
    assert (reply.success, reply.message) == (False, "the tree has no phase for parking; add Park to it")
    local.call("enable", SetBool, data=False)
    local.run(0.2)
    reply = local.call("emergency_stop")
    assert not reply.success and "stops nothing" in reply.message
    local.call("enable", SetBool, data=True)
    assert (local.run(0.4, Twist(0.3)), local.output.state) == (0.0, "emergency_stop")


@pytest.mark.parametrize("stamps", ["zero", "fresh"])
def test_a_driver_that_hangs_at_speed_and_repeats_its_last_sample_is_a_fault(local, stamps):
    kept = []

    def driver(message):
        if hung:
            message.position, message.velocity = kept
        kept[:] = message.position, message.velocity
        message.header.stamp = Time() if stamps == "zero" else message.header.stamp
        return message

    hung, local.edit = False, driver
    local.start().run(1.0)  # at rest, the same sample again and again is the truth
    local.run(1.0, Twist(0.5))
    assert local.output.state == "active"
    hung = True
    local.run(0.28, Twist(0.5))
    assert local.output.state == "fault"
    assert "the same positions again and again" in local.status("inputs").warning
    local.run(0.8, Twist(0.5))
    assert not any(local.output.wheel_velocities)


@pytest.mark.parametrize("positions", ["always zero", "absent", "one frozen"])
def test_wheels_that_report_no_useful_position_are_no_hang(local, positions):
    def driver(message):
        if positions == "one frozen":
            message.position[4] = min(message.position[4], 1.0)
        else:
            message.position = [*message.position[:4], *[0.0] * 4 * (positions == "always zero")]
        message.header.stamp = Time()
        return message

    local.edit = driver
    local.start().run(1.6, Twist(0.3))
    assert (local.output.state, local.plant.twist.vx) == ("active", pytest.approx(0.3))
