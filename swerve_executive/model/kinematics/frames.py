"""Converts twists between the base frame and the odometry frame, and integrates them along arcs."""

from __future__ import annotations

import dataclasses

from swerve_executive.model.kinematics.checks import check_positive
from swerve_executive.model.kinematics.rigid import chord, unit
from swerve_executive.model.values import Displacement, Pose, Twist


def to_field(twist: Twist, yaw: float) -> Twist:
    """A twist along the base's axes, along the odometry frame's instead; the base is at `yaw` (rad)."""
    linear = complex(twist.vx, twist.vy) * unit(yaw)
    return Twist(linear.real, linear.imag, twist.wz)


def from_field(twist: Twist, yaw: float) -> Twist:
    """A twist along the odometry frame's axes, along the base's instead; the base is at `yaw` (rad)."""
    return to_field(twist, -yaw)


def advance(pose: Pose, arc: Displacement) -> Pose:
    """The pose at the end of an arc on a level floor."""
    step = complex(arc.dx, arc.dy) * chord(arc.dyaw) * unit(pose.yaw)
    return dataclasses.replace(pose, x=pose.x + step.real, y=pose.y + step.imag, yaw=pose.yaw + arc.dyaw)


def discretize(twist: Twist, dt: float) -> Twist:
    """The twist whose arc, held for `dt` seconds, ends at (vx·dt, vy·dt): it undoes the skew of a spin."""
    check_positive(dt=dt)
    linear = complex(twist.vx, twist.vy) / chord(twist.wz * dt)
    return Twist(linear.real, linear.imag, twist.wz)
