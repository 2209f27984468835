"""The `Plant` whose physics is Gazebo's."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree

from swerve_executive.files.bundled import bundled
from swerve_executive.files.urdf import Urdf, parse_urdf
from swerve_executive.model.config import Config
from swerve_executive.model.values import JointSample, Pose, Twist
from swerve_executive.simulation.gazebo.generated import generated_urdf
from swerve_executive.simulation.gazebo.model import BODY, Model
from swerve_executive.simulation.gazebo.process import GazeboProcess

LONGEST_STEP = 0.002  # s of physics; a tick is a whole number of steps
_SETTLING_TIME = 0.3  # s on the floor before the run begins


class GazeboPlant:
    """A robot with mass, on tyres that can slip. Its servos move evenly to each command over one tick."""

    def __init__(self, config: Config, urdf: Urdf | None = None, steering: Sequence[float] | None = None) -> None:
        """With no `urdf`, the model is generated from `config`. `steering` is where the joints start.

        Raises `InputError` where the URDF cannot be run, or Gazebo is not installed.
        """
        self._modules, self._dt = config.modules, 1 / config.rate
        base_link = config.node.base_frame_id if urdf and config.node.base_frame_id in urdf.links else None
        urdf = urdf or parse_urdf(generated_urdf(config.modules), "the model generated from the config")
        model = Model(config.modules, urdf, base_link)
        self._leaders = {m.steering_joint: i for i, m in enumerate(config.modules) if m.steers}  # twins share a joint
        self._stops = [(urdf.joints[name].lower, urdf.joints[name].upper) for name in self._leaders]
        wheel_joints = [module.wheel_joint for module in config.modules]
        steps = math.ceil(self._dt / LONGEST_STEP - 1e-9)
        setup = {
            "world": "world.sdf",
            "step": self._dt / steps,
            "steps_per_tick": steps,
            "settling_time": _SETTLING_TIME,
            "body": BODY,
            "steering": [model.joints[name] for name in self._leaders],
            "angles": (angles := self._joint_angles(steering or [0.0] * len(config.modules))),
            "wheels": model.tyres,
            "top_speeds": [urdf.joints[name].velocity or math.inf for name in (*self._leaders, *wheel_joints)],
        }
        self._gazebo = GazeboProcess({"world.sdf": _world(self._dt / steps), "robot.urdf": model.text}, setup)
        self._angles, self._state = angles, self._gazebo.exchange()
        self._mended = model.mended
        self._start = _place(self._state)
        self.pose, self.twist = Pose(), Twist()

    @property
    def slip(self) -> list[float]:
        """How far each module's tyre has slid over the floor, in m."""
        return self._state["slip"]

    def sample(self, now: float) -> JointSample:
        state = self._state
        steering, rates = (self._by_module(state[key]) for key in ("steering_positions", "steering_velocities"))
        turned, speeds = (
            tuple(wheel + m.wheel.coupling_ratio * turn for m, wheel, turn in zip(self._modules, state[key], turns))
            for key, turns in (("wheel_positions", steering), ("wheel_velocities", rates))
        )
        return JointSample(now, steering, turned, speeds)

    def step(self, steering_positions: Sequence[float], wheel_velocities: Sequence[float]) -> None:
        """Gazebo's joints are not geared to each other, so any `coupling_ratio` is played here and in `sample`."""
        angles = self._joint_angles(steering_positions)
        rates = self._by_module([(new - old) / self._dt for old, new in zip(self._angles, angles)])
        wheels = [w - m.wheel.coupling_ratio * rate for m, w, rate in zip(self._modules, wheel_velocities, rates)]
        self._angles, self._state = angles, self._gazebo.exchange([angles, wheels])
        (place, yaw), (start, start_yaw) = _place(self._state), self._start
        place, yaw = (place - start) * cmath.rect(1.0, -start_yaw), math.remainder(yaw - start_yaw, math.tau)
        velocity = complex(*self._state["velocity"][:2]) * cmath.rect(1.0, -yaw - start_yaw)
        self.pose = Pose(place.real, place.imag, yaw)
        self.twist = Twist(velocity.real, velocity.imag, self._state["velocity"][2])

    def figures(self) -> dict[str, Any]:
        """`slip` is the sum of `wheel_slip`, which is by module."""
        figures = {"slip": sum(self.slip), "wheel_slip": {m.name: slid for m, slid in zip(self._modules, self.slip)}}
        return figures | ({"replaced_inertias": self._mended} if self._mended else {})

    def close(self) -> None:
        self._gazebo.close()

    def _joint_angles(self, positions: Sequence[float]) -> list[float]:
        return [min(max(positions[i], low), high) for i, (low, high) in zip(self._leaders.values(), self._stops)]

    def _by_module(self, of_joints: Sequence[float]) -> tuple[float, ...]:
        named = dict(zip(self._leaders, of_joints))
        return tuple(named.get(module.steering_joint, 0.0) for module in self._modules)


def _place(state: dict[str, list[float]]) -> tuple[complex, float]:
    x, y, yaw = state["pose"]
    return complex(x, y), yaw


def _world(step: float) -> str:
    """The bundled world with the robot in it, at this step, as fast as it will go, and with only its physics."""
    sdf = ElementTree.parse(bundled("worlds") / "floor.sdf").getroot()
    world = sdf[0]
    for element in world.findall("plugin") + world.findall("physics"):
        if element.get("filename") != "gz-sim-physics-system":
            world.remove(element)
    for text in (
        f"<physics name='lock_step' type='dart'><max_step_size>{step!r}</max_step_size>"
        "<real_time_factor>0</real_time_factor></physics>",
        "<include><uri>robot.urdf</uri></include>",
    ):
        world.append(ElementTree.fromstring(text))
    return ElementTree.tostring(sdf, encoding="unicode")
