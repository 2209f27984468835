"""`GazeboPlant`, a simulated robot whose physics Gazebo computes, one tick at a time."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Any

from swerve_executive.files.urdf import Urdf, parse_urdf
from swerve_executive.model.attitude import product, quaternion, roll_pitch_yaw
from swerve_executive.model.config import Config
from swerve_executive.model.values import ImuSample, JointSample, Pose, Twist
from swerve_executive.simulation.gazebo.generated import generated_urdf
from swerve_executive.simulation.gazebo.hinges import linkages
from swerve_executive.simulation.gazebo.model import BODY, Model
from swerve_executive.simulation.gazebo.process import GazeboProcess
from swerve_executive.simulation.gazebo.world import Ramp, world

LONGEST_STEP = 0.002  # s of physics; a tick is a whole number of steps
_SETTLING_TIME = 0.3  # s on the floor before the run begins


class GazeboPlant:
    """A robot with mass, on tyres that can slip. Its servos move evenly to each command over one tick."""

    def __init__(
        self,
        config: Config,
        urdf: Urdf | None = None,
        steering: Sequence[float] | None = None,
        *,
        friction: float = 0.8,
        slope: float = 0.0,
        ramps: Sequence[Ramp] = (),
    ) -> None:
        """With no `urdf`, the model is generated from `config`. `steering` is where the joints start.

        The floor rises along x by `slope` (rad). Raises `InputError` where the URDF cannot be run, or Gazebo is not
        installed.
        """
        modules = self._modules = config.modules
        self._dt, self._slope = 1 / config.rate, slope
        base_link = config.node.base_frame_id if urdf and config.node.base_frame_id in urdf.links else None
        urdf = urdf or parse_urdf(
            generated_urdf(modules, config.loads.body, config.suspensions), "the model generated from the config"
        )
        model = Model(config, urdf, base_link, level=not ramps)
        self._leaders = {m.steering_joint: i for i, m in enumerate(modules) if m.steers}  # twins share a joint
        self._motors = {m.wheel_joint: i for i, m in enumerate(modules) if m.wheel_joint}
        self._stops = [(urdf.joints[name].lower, urdf.joints[name].upper) for name in self._leaders]
        self._hinges, self._mended = model.hinges, model.masses.mended
        steps, weighs = math.ceil(self._dt / LONGEST_STEP - 1e-9), config.loads.limits_tipping
        setup = {
            "world": "world.sdf",
            "step": self._dt / steps,
            "steps_per_tick": steps,
            "settling_time": _SETTLING_TIME,
            "body": BODY,
            "steering": [model.joints[name] for name in self._leaders],
            "motors": [model.joints[name] for name in self._motors],
            "hinges": [model.joints[hinge.joint.name] for hinge in model.hinges],
            "linkages": linkages(config.suspensions, model.hinges),
            "angles": (angles := self._joint_angles(steering or [0.0] * len(modules))),
            "tyres": model.tyres,
            "contact_topics": [tyre["topic"] for tyre in model.tyres if weighs],
            "planks": (planks := [plank for ramp in ramps for plank in ramp.planks()]),
            "top_speeds": [urdf.joints[name].velocity for name in (*self._leaders, *self._motors)],
        }
        files = {"world.sdf": world(self._dt / steps, friction, slope, planks, weighs), "robot.urdf": model.text}
        self._gazebo = GazeboProcess(files, setup)
        self._angles, self._state = angles, self._gazebo.exchange()
        self._start, self._start_yaw = self._state["place"], _attitude(self._state["orientation"])[2]
        self._least_load, self._tilt = math.inf, 0.0
        self.pose, self.twist = Pose(), Twist()
        self._observe()

    @property
    def slip(self) -> list[float]:
        """How far each module's tyre has slid over the floor, in m."""
        return self._state["slip"]

    @property
    def loads(self) -> list[float]:
        """The N with which the ground bore each tyre over the last tick; none without `body.centre_of_mass`."""
        return self._state["loads"]

    def sample(self, now: float) -> JointSample:
        state, modules = self._state, self._modules
        steering, rates = (self._by_module(state[key]) for key in ("steering_positions", "steering_velocities"))
        turned, speeds = [0.0] * len(modules), [0.0] * len(modules)
        for i, position, velocity in zip(self._motors.values(), state["wheel_positions"], state["wheel_velocities"]):
            ratio = modules[i].wheel.coupling_ratio
            turned[i], speeds[i] = position + ratio * steering[i], velocity + ratio * rates[i]
        hung = tuple((at - hinge.offset) / hinge.multiplier for hinge, at in zip(self._hinges, state["hinges"]))
        return JointSample(now, steering, tuple(turned), tuple(speeds), hung or None)

    def imu(self, now: float) -> ImuSample:
        """What an IMU with no error reads."""
        return ImuSample(now, self.twist.wz, quaternion(self.pose.roll, self.pose.pitch, self.pose.yaw))

    def step(self, steering_positions: Sequence[float], wheel_velocities: Sequence[float]) -> None:
        """Gazebo's joints are not geared to each other, so any `coupling_ratio` is played here and in `sample`."""
        angles = self._joint_angles(steering_positions)
        rates = self._by_module([(new - old) / self._dt for old, new in zip(self._angles, angles)])
        wheels = [wheel_velocities[i] - self._modules[i].wheel.coupling_ratio * rates[i] for i in self._motors.values()]
        self._angles, self._state = angles, self._gazebo.exchange([angles, wheels])
        self._observe()

    def figures(self) -> dict[str, Any]:
        """`slip` is the sum of `wheel_slip`, which is by module."""
        figures = {
            "slip": sum(self.slip),
            "wheel_slip": {module.name: slid for module, slid in zip(self._modules, self.slip)},
            "wheel_lift": max(self._state["lift"]),
            "tilt": self._tilt,
        }
        figures |= {"least_wheel_load": self._least_load} if self.loads else {}
        return figures | ({"replaced_inertias": self._mended} if self._mended else {})

    def close(self) -> None:
        self._gazebo.close()

    def _observe(self) -> None:
        """Gazebo's frame lies in the floor; the pose's is level, and starts where the robot came to rest."""
        state = self._state
        x, y, z = (now - start for now, start in zip(state["place"], self._start))
        on_floor = complex(x, y) * cmath.rect(1.0, -self._start_yaw)
        upright = complex(on_floor.real, z) * cmath.rect(1.0, self._slope)
        frame = product(quaternion(0.0, -self._slope, 0.0), quaternion(0.0, 0.0, -self._start_yaw))
        roll, pitch, yaw = _attitude(product(frame, state["orientation"]))
        yaw = self.pose.yaw + math.remainder(yaw - self.pose.yaw, math.tau)
        self.pose, self.twist = (
            Pose(upright.real, on_floor.imag, yaw, upright.imag, roll, pitch),
            Twist(*state["velocity"]),
        )
        self._least_load = min([self._least_load, *self.loads])
        self._tilt = max(self._tilt, 2 * math.asin(min(math.hypot(*state["orientation"][:2]), 1.0)))

    def _joint_angles(self, positions: Sequence[float]) -> list[float]:
        return [min(max(positions[i], low), high) for i, (low, high) in zip(self._leaders.values(), self._stops)]

    def _by_module(self, of_joints: Sequence[float]) -> tuple[float, ...]:
        named = dict(zip(self._leaders, of_joints))
        return tuple(named.get(module.steering_joint, 0.0) for module in self._modules)


def _attitude(orientation: Sequence[float]) -> tuple[float, float, float]:
    return roll_pitch_yaw(orientation) or (math.nan, math.nan, math.nan)
