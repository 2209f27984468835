"""Kinematics with values that can be checked on paper."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx
from support import odometry as rig
from support.odometry import RADIUS, drive, robot

from swerve_executive import kinematics as k
from swerve_executive.kinematics import (
    Acceleration,
    Displacement,
    JointKinematics,
    Kinematics,
    ModulePosition,
    ModuleState,
    Pose,
    Twist,
)
from swerve_executive.model.errors import InputError

PLACES = [(0.24, 0.18), (0.24, -0.18), (-0.24, 0.18), (-0.24, -0.18)]
UNEVEN = [(0.5, 0.3), (0.4, -0.2), (-0.1, 0.1)]


def speeds(states):
    return [state.speed for state in states]


def degrees(states):
    return [math.degrees(state.angle) for state in states]


def test_straight_line():
    states = Kinematics(PLACES).inverse(Twist(0.3, 0.4, 0))
    assert speeds(states) == approx([0.5] * 4)
    assert degrees(states) == approx([53.130102] * 4)


def test_turn_in_place():
    states = Kinematics(PLACES).inverse(Twist(0, 0, 2))
    assert speeds(states) == approx([0.6] * 4)
    assert degrees(states) == approx([126.869898, 53.130102, -126.869898, -53.130102])


@pytest.mark.parametrize(("twist", "centre"), [(Twist(0.18, -0.24, 1), (0, 0)), (Twist(0, 0, 1), (0.24, 0.18))])
def test_a_pivot_on_one_wheel_holds_that_wheel(twist, centre):
    kinematics = Kinematics(PLACES)
    kinematics.reset_headings([0.7] * 4)
    states = kinematics.inverse(twist, centre)
    assert speeds(states) == approx([0, 0.36, 0.48, 0.60])
    assert states[0].angle == 0.7


def test_headings_are_held_at_zero_speed_until_reset():
    kinematics = Kinematics(PLACES)
    kinematics.inverse(Twist(0.3, 0.3, 0))
    assert degrees(kinematics.inverse(Twist())) == approx([45] * 4)
    kinematics.reset_headings([0, 1, 2, 3])
    assert kinematics.inverse(Twist()) == tuple(ModuleState(0, angle) for angle in range(4))


def test_a_wheel_that_is_too_fast_has_the_largest_residual():
    square = Kinematics([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    states = [ModuleState(1.8, 0), *[ModuleState(1, 0)] * 3]
    assert astuple(square.forward(states)) == approx((1.2, 0, -0.1))
    assert square.residuals(states) == approx([math.hypot(x, 0.1) for x in (0.5, 0.1, 0.3, 0.1)])


def test_a_twist_that_is_too_fast_is_scaled_as_a_whole():
    kinematics, twist = Kinematics(PLACES), Twist(-1.5, 0, 2)
    assert astuple(kinematics.scale_twist(twist, 1.0)) == approx((-1.5 * 0.521, 0, 2 * 0.521), abs=1e-3)
    assert kinematics.scale_twist(twist, 2.0) == twist
    assert astuple(kinematics.scale_twist(Twist(0, 0, 2), 0.6, PLACES[0])) == approx((0, 0, 1))


def test_both_ways_of_desaturating():
    states = [ModuleState(1, 0.1), ModuleState(-4, 0.2)]
    assert k.desaturate(states, 2) == (ModuleState(0.5, 0.1), ModuleState(-2, 0.2))
    assert k.desaturate(states, 5) == tuple(states)
    assert speeds(k.desaturate_for_twist(states, Twist(0.3, 0.4, 1), 2, 1, 4)) == approx([0.25, -1])


def test_the_flip_stays_beside_the_current_angle():
    assert astuple(k.flip(ModuleState(2, math.radians(170)), 0)) == approx((-2, math.radians(-10)))
    assert astuple(k.flip(ModuleState(2, 0.1), 4 * math.pi)) == approx((2, 4 * math.pi + 0.1))
    assert k.flip(ModuleState(2, math.pi / 2), 0).speed == 2
    assert k.cosine_scale(ModuleState(2, math.pi / 3), 0).speed == approx(1)


@pytest.mark.parametrize("kind", [ModuleState, ModulePosition])
def test_interpolation_goes_the_short_way_round(kind):
    (middle,) = k.interpolate([kind(1, math.radians(170))], [kind(3, math.radians(-150))], 0.25)
    assert isinstance(middle, kind)
    assert astuple(middle) == approx((1.5, math.pi))


def test_a_quarter_circle_from_wheel_distances():
    start = [ModulePosition(10, 0)] * 2
    end = [ModulePosition(10 + radius * math.pi / 2, 0) for radius in (0.8, 1.2)]
    arc = Kinematics([(0, 0.2), (0, -0.2)]).displacement(end, start)
    assert astuple(arc) == approx((math.pi / 2, 0, math.pi / 2))
    assert astuple(k.advance(Pose(z=2), arc))[:4] == approx((1, 1, math.pi / 2, 2))


def test_a_steady_spin_accelerates_each_module_toward_the_centre():
    accelerations = Kinematics([(0.5, 0), (0, 0.5)]).inverse_acceleration(Acceleration(), wz=2)
    assert [a.acceleration for a in accelerations] == approx([2, 2])
    assert np.abs(degrees(accelerations)) == approx([180, 90])


def test_accelerations_are_the_second_derivative_of_each_place_and_come_back():
    kinematics, body, wz, h = Kinematics(UNEVEN), Acceleration(0.7, -0.4, 1.3), 2.1, 1e-4
    t = np.array([[-h], [0], [h]])
    places = complex(body.ax, body.ay) * t**2 / 2 + np.array([complex(*p) for p in UNEVEN]) * np.exp(
        1j * (wz * t + body.alpha * t**2 / 2)
    )
    modules = kinematics.inverse_acceleration(body, wz)
    assert [m.acceleration * np.exp(1j * m.angle) for m in modules] == approx(np.diff(places, 2, 0)[0] / h**2)
    assert astuple(kinematics.forward_acceleration(modules)) == approx(astuple(body))
    assert kinematics.inverse_acceleration(Acceleration(0, 0, 1), 2, UNEVEN[1])[1].acceleration == 0


def test_a_batch_is_one_call_after_another():
    kinematics, rng = Kinematics(UNEVEN), np.random.default_rng(1)
    twists = rng.normal(size=(60, 3)) * (rng.random((60, 3)) < 0.4)
    twists[0] = 0
    kinematics.reset_headings([1, 2, 3])
    batch = np.stack(kinematics.inverse_batch(twists, UNEVEN[0]), -1)
    assert kinematics.headings == (1, 2, 3)
    assert batch == approx(np.array([list(map(astuple, kinematics.inverse(Twist(*t), UNEVEN[0]))) for t in twists]))
    sizes, angles = rng.normal(size=(2, 20, 3))
    for twist, residuals, *row in zip(*kinematics.forward_batch(sizes, angles), sizes, angles):
        states = list(map(ModuleState, *row))
        assert twist == approx(astuple(kinematics.forward(states)))
        assert residuals == approx(kinematics.residuals(states))
    assert kinematics.forward_batch(*kinematics.inverse_batch(np.empty((0, 3))))[0].shape == (0, 3)


def test_frames():
    assert astuple(k.from_field(Twist(1, 0, 3), math.pi / 2)) == approx((0, -1, 3))
    assert astuple(k.to_field(Twist(1, 0, 3), math.pi / 2)) == approx((0, 1, 3))
    arc = Displacement(*np.multiply(astuple(k.discretize(Twist(1, 0, 2), 0.5)), 0.5))
    assert astuple(k.advance(Pose(), arc))[:3] == approx((0.5, 0, 1))


@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_a_value_that_is_not_finite_gives_nan_and_spoils_no_heading(bad):
    kinematics = Kinematics(PLACES)
    assert not math.isfinite(kinematics.inverse(Twist(bad, 0, bad))[0].speed)
    assert kinematics.headings == (0,) * 4
    assert math.isnan(kinematics.forward([ModuleState(1, bad)] * 4).vx)
    assert math.isnan(k.flip(ModuleState(1, bad), 0).angle)
    assert math.isnan(k.to_field(Twist(1, 0, 0), bad).vx)
    assert math.isnan(k.advance(Pose(), Displacement(1, 0, bad)).x)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Kinematics([(1, 1), (1, 1)]), "fewer than two different points"),
        (lambda: Kinematics([]), "fewer than two different points"),
        (lambda: Kinematics([(1, 1), (math.nan, 1)]), "not finite"),
        (lambda: Kinematics(PLACES).forward([ModuleState()] * 3), "states has 3 entries; give 4"),
        (lambda: Kinematics(PLACES).reset_headings([0]), "headings has 1 entries; give 4"),
        (lambda: Kinematics(PLACES).inverse_batch([1, 2, 3]), r"shape \(K, 3\)"),
        (lambda: Kinematics(PLACES).inverse_batch([[1, 2], [3]]), "not a table"),
        (lambda: Kinematics(PLACES).forward_batch(np.ones((2, 4)), np.ones((1, 4))), "as many"),
        (lambda: k.desaturate([], -1), "max_speed is -1"),
        (lambda: k.discretize(Twist(), 0), "dt is 0"),
        (lambda: JointKinematics(robot()).inverse(Twist(math.nan), [0] * 4), "not finite"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("modules", ["FOUR", "MIRRORED", "GEARED", "TWINS", "PAIR"])
def test_joints_of_any_layout(modules):
    config, twist = robot(getattr(rig, modules)), (0.5, -0.3, 0.9)
    kinematics, sample = JointKinematics(config), drive(config, twist, 0.01)[0][0]
    steering, wheels = kinematics.inverse(Twist(*twist), np.add(sample.steering_positions, 1))
    assert steering == approx(sample.steering_positions)
    assert wheels == approx(sample.wheel_velocities)
    flipped = kinematics.inverse(Twist(*twist), np.add(steering, 2))
    assert flipped[0] == approx(np.add(steering, math.pi))
    assert astuple(kinematics.forward(*flipped)) == approx(twist)
    assert max(kinematics.residuals(*flipped)) < 1e-12


def test_an_offset_wheel_rolls_as_it_steers():
    kinematics = JointKinematics(robot({name: {**m, "wheel_offset": 0.045} for name, m in rig.FOUR.items()}))
    assert astuple(kinematics.forward([0.3] * 4, [-0.5] * 4, [1] * 4)) == approx((0, 0, 0))


def test_end_stops():
    kinematics = JointKinematics(robot(steering__min_angle=0, steering__max_angle=math.pi))
    steering, wheels = kinematics.inverse(Twist(0.9, -0.09, 0), [0] * 4)
    assert steering == approx([math.pi - math.atan(0.1)] * 4)
    assert max(wheels) < 0
    assert kinematics.inverse(Twist(), [1, 2, 3, 4]) == ((1, 2, 3, math.pi), (0,) * 4)
    with pytest.raises(InputError, match="front_left cannot steer to a heading of 90°"):
        JointKinematics(robot(steering__min_angle=-0.8, steering__max_angle=0.8)).inverse(Twist(0, 0.3, 0), [0] * 4)


def test_differential_drive_ignores_vy():
    kinematics = JointKinematics(robot(rig.DIFFERENTIAL))
    steering, wheels = kinematics.inverse(Twist(0.3, 0.3, 0.5), [0, 0])
    assert steering == (0, 0)
    assert wheels == approx(((0.3 - 0.5 * 0.4 / 2) / RADIUS, (0.3 + 0.5 * 0.4 / 2) / RADIUS))
    assert astuple(kinematics.forward(steering, wheels)) == approx((0.3, 0, 0.5))
