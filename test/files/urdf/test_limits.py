"""Limits, joined as ros2_control joins them."""

import math

import pytest
from pytest import approx
from support.cli import cli, written
from support.urdf import Builder, configure, public_robot

from swerve_executive.files.urdf import compare, parameter_file, parse_urdf, remarks
from swerve_executive.model.errors import InputError


def interface(kind, more="", **params):
    given = "".join(f'<param name="{name}"> {value} </param>' for name, value in params.items())
    return f'<command_interface name="{kind}">{given}{more}</command_interface>'


def controlled(steering="", wheel="", **options):
    """Four modules, of which the first has these command interfaces."""
    text = Builder().corners(**options).control().text()
    for joint, given in (("fl_steer", steering), ("fl_wheel", wheel)):
        if given:
            text = text.replace(f'"{joint}"><command_interface name="velocity"/>', f'"{joint}">{given}')
    return text


def warnings(text):
    parameter_file(parse_urdf(text), warn=(heard := []).append)
    return heard


SOFT = '<safety_controller k_position="9" k_velocity="1" soft_lower_limit="-1.8" soft_upper_limit="2.5"/>'
OFF = '<limits enable="false"/>'


@pytest.mark.parametrize(
    ("text", "stops"),
    [
        (controlled(interface("position", min=-6, max=6)), (-5.98, 5.98)),
        (controlled(interface("position", max=6)), (-math.inf, 5.98)),
        (controlled(interface("position", min=-6, max=1.7), stops=(-2, 2)), (-1.98, 1.68)),
        (controlled(stops=(-2, 2), steering_more=SOFT), (-1.78, 1.98)),
        (controlled(stops=(-2, 2), steering_more='<safety_controller k_velocity="10"/>'), (-1.98, 1.98)),
        (controlled(interface("position", OFF, min=-1, max=1), stops=(-2, 2)), (-1.98, 1.98)),
        (controlled(OFF + interface("position", min=-1, max=1)), (-math.inf, math.inf)),
        (controlled(interface("position", min="-pi", max=1)), (-math.inf, math.inf)),
        (controlled(stops=(-0.6, 0.6)), (-0.58, 0.58)),
        (controlled(stops=(-1.58, 1.58)), (-math.pi / 2, math.pi / 2)),
        (controlled(stops=(-1.57, 1.57)), (-1.57, 1.57)),
    ],
    ids=range(11),
)
def test_end_stops_are_the_tightest_less_a_margin_that_leaves_half_a_turn(text, stops, tmp_path):
    config = configure(text, tmp_path)
    assert (config.modules[0].steering.min_angle, config.modules[0].steering.max_angle) == approx(stops)
    assert compare(config, parse_urdf(text)) == [] == remarks(config, parse_urdf(text))


def test_a_range_that_leaves_no_margin_is_a_warning():
    (warning,) = warnings(controlled(stops=(-1.57, 1.57)))
    assert warning.startswith("the range of fl_steer, fr_steer, rl_steer, rr_steer leaves a margin of only 0 rad")


def test_a_file_that_keeps_no_margin_gets_a_remark(tmp_path):
    text = controlled(stops=(-2, 2))
    config = configure(text, tmp_path).with_parameters({"module.rear_left.steering.max_angle": 2.0})
    (remark,) = remarks(config, parse_urdf(text))
    assert (
        "rear_left steers right up to the end stops of rl_steer" in remark and compare(config, parse_urdf(text)) == []
    )


def test_ranges_that_do_not_meet_are_refused():
    with pytest.raises(InputError, match="<ros2_control> and <limit> leave fl_steer no room"):
        warnings(controlled(interface("position", min=3, max=4), stops=(-2, 2)))


def test_speeds_and_accelerations_are_the_tightest(tmp_path):
    text = controlled(
        interface("velocity", min=-3, max=9) + interface("acceleration", max=7),
        interface("velocity", min=-30, max=8) + interface("acceleration", min=-4, max=6),
        stops=(-2, 2),
        velocity=10,
    )
    first, second, *_ = (config := configure(text, tmp_path)).modules
    assert (first.steering.max_rate, first.steering.max_acceleration, second.steering.max_rate) == (3, 7, 5)
    assert (first.wheel.max_speed, first.wheel.max_acceleration, second.wheel.max_speed) == (0.8, 0.4, 1.0)
    (listed,) = compare(config.with_parameters({"module.front_left.wheel.max_speed": 1.0}), parse_urdf(text))
    assert str(listed) == "module.front_left.wheel.max_speed is 1, but the URDF's fl_wheel gives 0.8"


def test_a_velocity_of_zero_is_no_top_speed_but_a_warning(tmp_path):
    text = controlled(velocity=7).replace('velocity="7"', 'velocity="0"', 1)
    config = configure(text, tmp_path)
    assert config.modules[0].wheel.max_speed == 0.5
    assert warnings(text) == remarks(config, parse_urdf(text))
    assert [warning[:44] for warning in warnings(text)] == ["the <limit> of fl_wheel has a velocity of 0,"]
    assert warnings(text.replace('"fl_wheel"><command', f'"fl_wheel">{OFF}<command')) == []


def test_a_placeholder_is_flagged_even_where_it_would_make_a_plausible_speed(tmp_path):
    done = cli("from-urdf", written(tmp_path / "robot.urdf", controlled(velocity=100, radius=0.05)))
    assert "max_speed: 0.5  # m/s; CAUTIOUS" in done.out and "# WARNING: the limit of 100 rad/s" in done.out
    assert "warning: the limit of 100 rad/s on fl_wheel, fr_wheel, rl_wheel, rr_wheel looks like a" in done.err


def test_zinger_is_held_to_its_ros2_control_tag(field, tmp_path):
    module = configure(public_robot(field, "zinger")[0], tmp_path).modules[0]
    assert (module.wheel.max_speed, module.steering.max_angle) == approx((0.04, math.tau - 0.02))
