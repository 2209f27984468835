"""Detects slipping wheels, and finds the displacement that the other wheels agree on, with its uncertainty."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import add

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.rolling import Contacts, Fit, by_row
from swerve_executive.model.odometry.debt import owe
from swerve_executive.model.odometry.encoders import Steps
from swerve_executive.model.odometry.outliers import culprits, fit_without, lost_with
from swerve_executive.model.odometry.state import OdometerState

REST_ALLOWANCE = 0.001  # m/s of residual allowed at any speed, so that noise at rest never adds up to a slip
STEERING_LAG = 0.05  # s by which steering may trail the wheels: the drag that this causes is no one wheel's fault
PATIENCE = 4  # times `slip_distance`: how far a residual may grow while it is not yet clear whose it is
PERSISTENCE = 1.0  # m over which an error that nobody could be blamed for is taken to keep its sign
NOISE_MEMORY = 20  # steps over which the noise is estimated
HIDDEN_NOISE = 4 / 3  # a step's heading is the mean of two readings, which hides half of the sideways variance

SLIPS = "{}'s wheel rolls more or less than the others, and is left out; check its grip, encoder and radius"
DRAGGED = "{}'s wheel is dragged sideways, and is left out; check its steering and steering_zero"


class Slip:
    """Sums each wheel's residual for as long as it outruns `slip_ratio`, and acts once it is `slip_distance` ahead.

    The sum, unlike one step's residual, does not depend on the rate and is blind to coarse encoder counts.
    """

    def __init__(self, config: Config) -> None:
        self._names = [module.name for module in config.modules]
        self._driven = sum(module.driven for module in config.modules)
        self._contacts, self._settings = Contacts(config.modules), config.odometry
        self._slip_ratio, self._noise_variance = config.odometry.slip_ratio, config.odometry.wheel_noise**2

    def agree(self, state: OdometerState, measured: Steps, dt: float) -> tuple[Fit, complex, float, float, float]:
        """The fit used; the origin's step (m) and turn (rad); the distance driven (m); one row's variance (m²)."""
        fit = self._contacts.constant or self._contacts.at(measured.directions)
        linear, turn, distance, misfit = fit.solve_with_misfit(measured.vectors)
        slack = REST_ALLOWANCE * dt + STEERING_LAG * measured.swept
        if measured.guessed or state.left_out or state.unexplained or misfit > self._slip_ratio * distance + slack:
            return self._agree_without_culprits(state, measured, fit, slack)
        return fit, linear, turn, distance, self.variance(state, misfit, 0, distance)

    def _agree_without_culprits(
        self, state: OdometerState, measured: Steps, whole: Fit, slack: float
    ) -> tuple[Fit, complex, float, float, float]:
        """`agree`, where a wheel is in doubt. `slack` is the residual (m) that is allowed however short the step."""
        steps, directions, rows = measured.vectors, measured.directions, self._rows_out(state, measured.guessed)
        fit = fit_without(self._contacts, whole.points, directions, rows) if rows else whole
        linear, turn = fit.solve(steps)
        errors, distance = by_row(whole.residuals(steps, linear, turn), directions), whole.rms_length(linear, turn)
        travel = linear + complex(*state.travel) if state.unexplained else linear
        found, unresolved = self._review(state, whole, directions, rows, errors, self._slip_ratio * distance + slack)
        state.travel = (travel.real, travel.imag)
        if found:
            rows = [*rows, *found]
            fit = fit_without(self._contacts, whole.points, directions, rows)
            linear, turn = fit.solve(steps)
            errors, distance = by_row(whole.residuals(steps, linear, turn), directions), whole.rms_length(linear, turn)
        self._name_left_out(state)
        variance = self.variance(state, math.hypot(*_without(errors, rows)), len(rows), distance)
        return fit, linear, turn, distance, variance + unresolved

    def variance(self, state: OdometerState, misfit: float, rows_out: int, distance: float) -> float:
        """One row's variance in this step (m²): what `wheel_noise` says, or what the residuals show, if more."""
        if not distance:
            return 0.0
        least, spare_rows = self._noise_variance * distance, self._contacts.spare_rows - rows_out
        seen = HIDDEN_NOISE * misfit * misfit / (spare_rows if spare_rows > 1 else 1)
        if state.noise_steps < NOISE_MEMORY:
            state.noise_steps += 1
        state.excess_variance += (seen - least - state.excess_variance) / state.noise_steps
        return least + state.excess_variance if state.excess_variance > 0.0 else least

    def _name_left_out(self, state: OdometerState) -> None:
        for row in state.left_out:
            if row % 2 == 0:
                name = self._names[row // 2]
                state.notify((DRAGGED if row + 1 in state.left_out else SLIPS).format(name), name)

    def _rows_out(self, state: OdometerState, guessed: list[int]) -> Sequence[int]:
        """A guess serves only where fewer than two driven wheels would be left without it."""
        if guessed:
            rows = sorted({*state.left_out, *(2 * index for index in guessed)})
            if len({row // 2 for row in rows}) <= self._driven - 2:
                return rows
        return state.left_out

    def _review(
        self,
        state: OdometerState,
        whole: Fit,
        directions: list[complex],
        rows: Sequence[int],
        errors: list[float],
        allowance: float,
    ) -> tuple[list[int], float]:
        """Add a step's errors to the sums. Returns the rows found wrong, and the variance (m²) blamed on none."""
        before, slack = state.unexplained, self._settings.slip_distance
        sums = tuple(map(add, before, errors)) if before else tuple(errors)
        allowance += state.allowance
        worst = max(map(abs, _without(sums, rows)))
        state.unexplained, state.allowance = (), 0.0
        if worst > allowance + slack:
            if found := culprits(self._contacts, whole.points, directions, rows, sums):
                state.left_out = tuple(sorted({*state.left_out, *found}))
                if before:
                    # The fit is linear: what a better one makes of the old residuals is the error that they left.
                    better = fit_without(self._contacts, whole.points, directions, [*rows, *found])
                    owe(state, *better.solve_rows(before), complex(*state.travel))
                return found, 0.0
            if worst > allowance + PATIENCE * slack:
                state.notify("the wheels disagree, and no one of them is to blame; check the grip and the geometry")
                return [], worst**2 * PERSISTENCE / max(allowance / self._slip_ratio, worst)
        elif state.left_out and allowance >= slack:
            wrong = [row for row in state.left_out if abs(sums[row]) > allowance]
            state.left_out = tuple(sorted({lost for row in wrong for lost in lost_with(row)}))
            return [], 0.0
        elif not state.left_out and worst <= allowance:
            return [], 0.0
        state.unexplained, state.allowance = sums, allowance
        return [], 0.0


def _without(values: Sequence[float], rows: Sequence[int]) -> list[float]:
    return [value for row, value in enumerate(values) if row not in rows] if rows else list(values)
