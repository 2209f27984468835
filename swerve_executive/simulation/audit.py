"""Works out the twist, the scrub and the limit use of an executive's joint commands, from those commands alone."""

from __future__ import annotations

import math
from collections.abc import Sequence

from swerve_executive.model.config import Config
from swerve_executive.model.output import Output, Phase, State
from swerve_executive.model.values import Twist
from swerve_executive.simulation.limits import LimitCheck
from swerve_executive.simulation.plant import UNSENT
from swerve_executive.simulation.rigid import REST, fit, rates, rolled

Values = Sequence[float]
Joints = tuple[Values, Values]
_HALTED = (State.FAULT, State.EMERGENCY_STOP)


class Audit:
    """Finds each tick's twist and scrub, and feeds the limit check.

    Commands that lead a joint by its `lag` are judged by their plan: the motion of a joint with just that lag. Where
    an end stop or the top speed holds a command back, the plan cannot be told from it, and only those two are judged.
    On a suspension the wheel commands follow the ground, so there the plan is the twist that the output states.
    """

    def __init__(self, config: Config, steering: Sequence[float]) -> None:
        self.limits = LimitCheck(config, steering)
        self._steering, self._wheels = tuple(steering), (0.0,) * len(steering)
        self._sending, self._halted = True, False
        self._last: Joints = (), ()
        self._planned = REST
        self._use(config)

    def reconfigure(self, config: Config, within: int = 0) -> None:
        """See `LimitCheck.reconfigure`."""
        self._use(config)
        self.limits.reconfigure(config, within)

    def add(self, output: Output, measured: Sequence[float], true_twist: Twist) -> tuple[Twist, float]:
        """One step's twist and scrub. `measured` is the steering as last read, and `true_twist` the robot's motion."""
        if output.phase in UNSENT:
            if output.phase is Phase.DISABLED:
                self._sending, self._wheels = False, output.wheel_velocities
            return REST, 0.0
        if not self._sending or (self._halted and self._rejoins(output.steering_positions, measured)):
            self._restart(measured, output)
        unpowered = output.state in _HALTED and self._follows_wheels_down(output, true_twist)
        self._planned, self.limits.tilt = output.twist, (output.odometry.pose.roll, output.odometry.pose.pitch)
        steering, wheels = commands = output.steering_positions, output.wheel_velocities
        if self._led:
            steering = _followed(self._steering, steering, self._steering_left)
            wheels = _followed(self._wheels, wheels, self._wheel_left)
        modules, steering_rates = self._config.modules, rates(self._steering, steering, self._dt)
        if (self._config.suspensions and output.phase is not Phase.MODULES) or (unpowered and self._led):
            wheels = rolled(modules, steering, steering_rates, output.twist)[0]
        sent, scrub = fit(modules, steering, steering_rates, wheels)
        held_back = self._led and self._is_held_back(commands, steering, wheels, steering_rates)
        if held_back or unpowered:
            self.limits.skip(steering, wheels, sent, commands)
        else:
            self.limits.add(steering, wheels, sent, output.phase is Phase.EMERGENCY_STOP, commands)
        self._steering, self._wheels = steering, wheels
        stands, self._last = commands == self._last and not any(output.wheel_velocities), commands
        self._halted = stands and output.state in _HALTED
        return sent, scrub

    def _use(self, config: Config) -> None:
        self._config, self._dt = config, 1 / config.rate
        self._steering_left = [_left(module.steering.lag, self._dt) for module in config.modules]
        self._wheel_left = [_left(module.wheel.lag, self._dt) for module in config.modules]
        self._led = any(self._steering_left + self._wheel_left)

    def _is_held_back(self, commands: Joints, steering: Values, wheels: Values, steering_rates: Values) -> bool:
        """Whether a command stands at an end stop or at the top speed, and its joint is still on the way there."""
        for module, position, wheel, *real, rate in zip(
            self._config.modules, *commands, steering, wheels, steering_rates
        ):
            room = min(module.steering.max_angle - position, position - module.steering.min_angle)
            at_top = abs(module.tread_speed(wheel, rate)) > module.wheel.max_speed * 0.99
            if (room < 1e-9 < abs(position - real[0])) or (at_top and abs(wheel - real[1]) > 1e-9):
                return True
        return False

    def _rejoins(self, steering: Sequence[float], measured: Sequence[float]) -> bool:
        """After a halt, a command that jumps to where the joints are moves nothing."""
        return math.dist(steering, measured) < math.dist(steering, self._steering) / 2

    def _follows_wheels_down(self, output: Output, true_twist: Twist) -> bool:
        """Whether the plan falls toward a robot that is slower already, as after a loss of power. It brakes nothing."""
        before, after, true = (
            max(math.hypot(twist.vx - twist.wz * m.y, twist.vy + twist.wz * m.x) for m in self._config.modules)
            for twist in (self._planned, output.twist, true_twist)
        )
        return after < before and true < before - self._config.tracking.wheel_tolerance / 2

    def _restart(self, steering: Sequence[float], output: Output) -> None:
        """Wheels that read next to nothing, and are then told to stand, stood already."""
        fastest = max(abs(m.tread_speed(wheel, 0.0)) for m, wheel in zip(self._config.modules, self._wheels))
        if fastest < self._config.tracking.wheel_tolerance and not any(output.wheel_velocities):
            self._wheels = output.wheel_velocities
        self._steering, self._sending = tuple(steering), True
        twist = fit(self._config.modules, steering, [0.0] * len(steering), self._wheels)[0]
        self.limits.restart(steering, self._wheels, twist)


def _left(lag: float, dt: float) -> float:
    return math.exp(-dt / lag) if lag else 0.0


def _followed(values: Sequence[float], commands: Sequence[float], lefts: Sequence[float]) -> tuple[float, ...]:
    return tuple(command + (value - command) * left for value, command, left in zip(values, commands, lefts))
