"""The same answers as the real WPILib, to 1e-9, on random robots and random input."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from support import odometry as rig

from swerve_executive import kinematics as k

geometry = pytest.importorskip("wpimath.geometry")
wpi = pytest.importorskip("wpimath.kinematics")
Rotation = geometry.Rotation2d
TRIALS = 100


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture(params=[2, 3, 4, 6])
def robots(request, rng):
    """Pairs of ours and theirs, for each number of modules that robotpy has."""
    theirs = getattr(wpi, f"SwerveDrive{request.param}Kinematics")
    layouts = rng.uniform(-1, 1, (TRIALS, request.param, 2))
    return [(k.Kinematics(places), theirs(*(geometry.Translation2d(*p) for p in places))) for places in layouts]


def same(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9)


def same_modules(ours, theirs, size="speed"):
    same(
        [(getattr(m, size), math.cos(m.angle), math.sin(m.angle)) for m in ours],
        [(getattr(m, size), m.angle.cos(), m.angle.sin()) for m in theirs],
    )


def modules(rng, count, ours=k.ModuleState, theirs=wpi.SwerveModuleState):
    pairs = rng.uniform(-7, 7, (count, 2))
    return [ours(*pair) for pair in pairs], tuple(theirs(size, Rotation(angle)) for size, angle in pairs)


def positions(rng, count):
    return modules(rng, count, k.ModulePosition, wpi.SwerveModulePosition)


@pytest.mark.slow
def test_inverse_with_moving_centres_pivots_stops_and_resets(robots, rng):
    for ours, theirs in robots:
        headings = rng.uniform(-4, 4, len(ours.places))
        ours.reset_headings(headings)
        theirs.resetHeadings(tuple(map(Rotation, headings)))
        for _ in range(8):
            twist = rng.normal(size=3) * [(1, 1, 1), (0, 0, 1), (0, 0, 0)][rng.integers(3)]
            centre = [(0, 0), tuple(rng.normal(size=2)), ours.places[0]][rng.integers(3)]
            expected = theirs.toSwerveModuleStates(wpi.ChassisSpeeds(*twist), geometry.Translation2d(*centre))
            speeds, angles = ours.inverse_batch([twist], centre)
            same_modules(map(k.ModuleState, speeds[0], angles[0]), expected)
            same_modules(ours.inverse(k.Twist(*twist), centre), expected)


def test_forward(robots, rng):
    for ours, theirs in robots:
        our_states, their_states = modules(rng, len(ours.places))
        same(astuple(ours.forward(our_states)), tuple(theirs.toChassisSpeeds(their_states)))


def test_displacement_and_interpolation(robots, rng):
    for ours, theirs in robots:
        (our_start, their_start), (our_end, their_end) = (positions(rng, len(ours.places)) for _ in range(2))
        for our_arc, arc in (
            (ours.displacement(our_end), theirs.toTwist2d(their_end)),
            (ours.displacement(our_end, our_start), theirs.toTwist2d(their_start, their_end)),
        ):
            same(astuple(our_arc), (arc.dx, arc.dy, arc.dtheta))
        share = rng.uniform(-0.2, 1.2)
        same_modules(
            k.interpolate(our_start, our_end, share), theirs.interpolate(their_start, their_end, share), "distance"
        )


def test_both_ways_of_desaturating(robots, rng):
    for ours, theirs in robots:
        our_states, their_states = modules(rng, len(ours.places))
        twist, limits = rng.normal(size=3), rng.uniform(0.5, 8, 3)
        same_modules(k.desaturate(our_states, limits[0]), theirs.desaturateWheelSpeeds(their_states, limits[0]))
        same_modules(
            k.desaturate_for_twist(our_states, k.Twist(*twist), *limits),
            theirs.desaturateWheelSpeeds(their_states, wpi.ChassisSpeeds(*twist), *limits),
        )


@pytest.mark.parametrize(("function", "method"), [(k.flip, "optimize"), (k.cosine_scale, "cosineScale")])
def test_flip_and_cosine_scale(rng, function, method):
    for ours, theirs, current in zip(*modules(rng, TRIALS), rng.uniform(-20, 20, TRIALS)):
        getattr(theirs, method)(Rotation(current))
        same_modules([function(ours, current)], [theirs])


def test_frames_and_arcs(rng):
    for twist, (x, y, yaw), dt in zip(*rng.normal(size=(2, TRIALS, 3)), rng.uniform(0.01, 0.5, TRIALS)):
        ours, theirs = k.Twist(*twist), wpi.ChassisSpeeds(*twist)
        same(astuple(k.from_field(ours, yaw)), tuple(theirs.fromFieldRelativeSpeeds(theirs, Rotation(yaw))))
        same(astuple(k.to_field(ours, yaw)), tuple(theirs.fromRobotRelativeSpeeds(theirs, Rotation(yaw))))
        same(astuple(k.discretize(ours, dt)), tuple(theirs.discretize(theirs, dt)))
        pose = k.advance(k.Pose(x, y, yaw), k.Displacement(*twist))
        end = geometry.Pose2d(x, y, yaw).exp(geometry.Twist2d(*twist))
        same((pose.x, pose.y, math.remainder(pose.yaw - end.rotation().radians(), math.tau)), (end.x, end.y, 0))


def test_differential_drive(rng):
    ours, theirs = k.JointKinematics(rig.robot(rig.DIFFERENTIAL)), wpi.DifferentialDriveKinematics(0.4)
    for twist in rng.normal(size=(TRIALS, 3)):
        steering, wheels = ours.inverse(k.Twist(*twist), (0, 0))
        speeds = theirs.toWheelSpeeds(wpi.ChassisSpeeds(*twist))
        same(np.multiply(wheels, rig.RADIUS), (speeds.left, speeds.right))
        same(astuple(ours.forward(steering, wheels)), tuple(theirs.toChassisSpeeds(speeds)))
