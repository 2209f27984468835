"""One step of odometry in a single pass over the modules, for a clean sample from a plain swerve base.

Nearly every sample of such a base is clean: each wheel has rolled as far as its velocity says, and none slips. The
result is then the same as that of `Encoders` and `Slip`, in two thirds of the time. Any other sample is left to them.
test/model/test_odometry_encoders.py compares the two ways.
"""

from __future__ import annotations

from cmath import rect
from math import remainder, tau

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import heading_map
from swerve_executive.model.kinematics.rigid import RigidFit
from swerve_executive.model.odometry.slip import REST_ALLOWANCE, STEERING_LAG
from swerve_executive.model.odometry.state import OdometerState, Readings
from swerve_executive.model.odometry.wheel import highest_real_speed

Step = tuple[complex, float, float, float, tuple[complex, float]]
"""The origin's step (m), the turn (rad), the distance driven (m), by how much the wheels disagree with that motion (m),
and the measured twist."""


def is_plain_swerve(config: Config) -> bool:
    """Whether every wheel is steered and driven, with no offset, no gearing to its steering and no suspension."""
    plain = (m.steers and m.driven and not m.wheel_offset and not m.wheel.coupling_ratio for m in config.modules)
    return all(plain) and not config.suspensions


class CleanSteps:
    """Computes the odometry step of a clean sample, with the constants of each module worked out once."""

    def __init__(self, config: Config) -> None:
        self.fit = RigidFit([complex(module.x, module.y) for module in config.modules])
        self._slack, self._slip_ratio = config.odometry.slip_distance, config.odometry.slip_ratio
        self._modules = [
            (index, *heading_map(module), module.tread_speed(1.0, 0.0), highest_real_speed(module), weight)
            for index, (module, weight) in enumerate(zip(config.modules, self.fit.weights))
        ]

    def read(
        self,
        state: OdometerState,
        steering: Readings,
        positions: Readings,
        velocities: Readings,
        dt: float,
        longest: float,
    ) -> Step | None:
        """The motion since the last sample. None if anything is in doubt, and the state is then left as it was."""
        if not (state.positions_work and state.velocities_work) or state.left_out or state.unexplained:
            return None
        last_steering, wheels, slack, fade, memories = state.steering, state.wheels, self._slack, 1.0 / (1.0 + dt), []
        steps = step_slope = speeds = speed_slope = 0j
        squares = swept = 0.0
        for index, zero, sign, scale, top_speed, weight in self._modules:
            last_position, last_speed, credit, _, lead, rolled = wheels[index]
            if credit or last_position is None or (position := positions[index]) == last_position:
                return None
            step, speed = (position - last_position) * scale, velocities[index] * scale
            surprise = step - 0.5 * (speed + last_speed) * dt
            if abs(surprise) > slack or abs(lead := lead * fade + surprise) > slack or abs(speed) > top_speed:
                return None
            memories.append((position, speed, 0.0, step / longest, lead, rolled * fade + abs(step)))
            swing = remainder((angle := steering[index]) - last_steering[index], tau)
            speeds += (vector := rect(speed, heading := zero + sign * angle))
            speed_slope += weight * vector
            steps += (vector := rect(step, heading - 0.5 * sign * swing))
            step_slope += weight * vector
            squares += step * step
            swept += abs(step * swing)
        linear, turn, distance, misfit = self.fit.solve_from_sums(steps, step_slope, squares)
        count, wz = self.fit.support, speed_slope.imag
        if misfit > self._slip_ratio * distance + REST_ALLOWANCE * dt + STEERING_LAG * swept / longest / count:
            return None
        state.steering, state.positions, state.wheels = steering, positions, tuple(memories)
        return linear, turn, distance, misfit, (speeds / count - 1j * wz * self.fit.centre, wz)
