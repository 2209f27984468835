"""Drives the robot's servos inside Gazebo, and reads its true state. `ecm` is Gazebo's store of entities."""

from __future__ import annotations

import math
from typing import Any

_TOUCHING = 1e-3  # m: a tyre further than this from the ground cannot slide on it


class Robot:
    def __init__(self, setup: dict[str, Any], ecm: Any) -> None:
        from gz.math7 import Vector3d
        from gz.sim8 import Joint, Link, Model, World, world_entity

        model = Model(World(world_entity(ecm)).model_by_name(ecm, "robot"))
        self.body = Link(model.link_by_name(ecm, setup["body"]))
        self.steering, self.motors, self.hinges = (
            [Joint(model.joint_by_name(ecm, name)) for name in setup[key]] for key in ("steering", "motors", "hinges")
        )
        self.tyres = [
            (Link(model.link_by_name(ecm, tyre["link"])), Vector3d(*tyre["centre"]), tyre["radius"])
            for tyre in setup["tyres"]
        ]
        links, joints = [self.body, *(link for link, _, _ in self.tyres)], self.steering + self.motors + self.hinges
        if not all(part.valid(ecm) for part in links + joints):
            raise LookupError("the model that Gazebo made lacks a joint or a link of the drive")
        for link in links:
            link.enable_velocity_checks(ecm, True)
        for joint in joints:
            joint.enable_position_check(ecm, True)
            joint.enable_velocity_check(ecm, True)
        for joint, angle in zip(self.steering, setup["angles"]):
            joint.reset_position(ecm, [angle])
        self.top_speeds, self.linkages, self.planks = setup["top_speeds"], setup["linkages"], setup["planks"]
        self.slip, self.lift = [0.0] * len(self.tyres), [0.0] * len(self.tyres)

    def drive(self, ecm: Any, angles: list[float], rates: list[float], step: float) -> None:
        """Have the servos reach these angles and wheel rates in one step, as far as their torque and speed allow.

        The speed is limited here: a joint that touches a limit of Gazebo's own runs on at that speed, out of control.
        """
        turns = [(angle - (joint.position(ecm) or [angle])[0]) / step for joint, angle in zip(self.steering, angles)]
        for joint, rate, top in zip(self.steering + self.motors, turns + rates, self.top_speeds):
            joint.set_velocity(ecm, [min(max(rate, -top), top)])
        if self.linkages:
            self._pull_linkages(ecm)

    def add_slip(self, ecm: Any, step: float) -> None:
        """Add how far each tyre's point on the ground, whose velocity is v − ω × r·n, slid in the last step."""
        for i, (link, centre, radius) in enumerate(self.tyres):
            pose = link.world_pose(ecm)
            height, normal = self._ground(pose.pos() + pose.rot().rotate_vector(centre))
            self.lift[i] = max(self.lift[i], height - radius)
            if height - radius < _TOUCHING:
                v, w = link.world_linear_velocity(ecm, centre), link.world_angular_velocity(ecm)
                along = v.x() * normal.imag - v.z() * normal.real - w.y() * radius
                self.slip[i] += math.hypot(along, v.y() + (w.x() * normal.imag - w.z() * normal.real) * radius) * step

    def state(self, ecm: Any) -> dict[str, list[float]]:
        pose = self.body.world_pose(ecm)
        turn = pose.rot()
        v, w = map(
            turn.rotate_vector_reverse, (self.body.world_linear_velocity(ecm), self.body.world_angular_velocity(ecm))
        )
        return {
            "steering_positions": [joint.position(ecm)[0] for joint in self.steering],
            "steering_velocities": [joint.velocity(ecm)[0] for joint in self.steering],
            "wheel_positions": [joint.position(ecm)[0] for joint in self.motors],
            "wheel_velocities": [joint.velocity(ecm)[0] for joint in self.motors],
            "hinges": [joint.position(ecm)[0] for joint in self.hinges],
            "place": [pose.x(), pose.y(), pose.z()],
            "orientation": [turn.x(), turn.y(), turn.z(), turn.w()],
            "velocity": [v.x(), v.y(), w.z()],
            "slip": self.slip,
            "lift": self.lift,
        }

    def _ground(self, point: Any) -> tuple[float, complex]:
        """How far the ground is from a point, and its normal as x + iz."""
        here, nearest = complex(point.x(), point.z()), (point.z(), 1j)
        for x0, z0, x1, z1, right, left in self.planks:
            if right <= point.y() <= left:
                start, run = complex(x0, z0), complex(x1 - x0, z1 - z0)
                away = here - start - run * min(max(((here - start) / run).real, 0.0), 1.0)
                if abs(away) < nearest[0]:
                    nearest = abs(away), away / abs(away)
        return nearest

    def _pull_linkages(self, ecm: Any) -> None:
        """Gazebo's physics has no mimic joints, so a stiff, damped spring makes two hinges give one reading."""
        efforts = [0.0] * len(self.hinges)
        for ends, stiffness, damping in self.linkages:
            pull = 0.0
            for index, gain, offset in ends:
                joint = self.hinges[index]
                position, velocity = (joint.position(ecm) or [0.0])[0], (joint.velocity(ecm) or [0.0])[0]
                pull -= gain * (stiffness * (position - offset) + damping * velocity)
            for index, gain, _ in ends:
                efforts[index] += gain * pull
        for joint, effort in zip(self.hinges, efforts):
            joint.set_force(ecm, [effort])
