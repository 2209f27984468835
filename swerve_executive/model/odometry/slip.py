"""The step that the wheels agree on, and how far it can be trusted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import add

from swerve_executive.model.config import Config
from swerve_executive.model.kinematics.joints import Contacts
from swerve_executive.model.kinematics.rigid import RigidFit
from swerve_executive.model.odometry.encoders import Steps
from swerve_executive.model.odometry.outliers import PartialFit, by_row, culprits
from swerve_executive.model.odometry.state import OdometerState

REST_ALLOWANCE = 0.001  # m/s of residual allowed at any speed, so that noise at rest never adds up to a slip
STEERING_LAG = 0.05  # s by which steering may trail the wheels: the drag that this causes is no one wheel's fault
PATIENCE = 4  # times `slip_distance`: how far a residual may grow while it is not yet clear whose it is
PERSISTENCE = 1.0  # m over which an error that nobody could be blamed for is taken to keep its sign
NOISE_MEMORY = 0.05  # the weight of each step in the running estimate of the noise
REPAYMENT = 0.1  # s: the time constant with which a correction enters the pose

_TROUBLES = (
    "{}'s wheel rolls more or less than the others, and is left out; check its grip, encoder and radius",
    "{}'s wheel is dragged sideways, and is left out; check its steering and steering_zero",
)
Fit = RigidFit | PartialFit


class Slip:
    """Sums each wheel's residual for as long as it outruns `slip_ratio`, and acts once it is `slip_distance` ahead.

    The sum, unlike one step's residual, does not depend on the rate and is blind to coarse encoder counts.
    """

    def __init__(self, config: Config) -> None:
        self._names = [module.name for module in config.modules]
        self._contacts, self._settings = Contacts(config.modules), config.odometry

    def agree(self, state: OdometerState, measured: Steps, dt: float) -> tuple[Fit, complex, float, float, float]:
        """The fit used; the origin's step (m) and turn (rad); the distance driven (m); one row's variance (m²)."""
        directions, steps, _, guessed, swept = measured
        whole, rows = self._contacts.at(directions), self._rows_out(state, guessed)
        fit = PartialFit(whole.points, directions, rows) if rows else whole
        linear, turn = fit.solve(steps)
        residuals, distance = whole.residuals(steps, linear, turn), _distance(whole, linear, turn)
        allowance = self._settings.slip_ratio * distance + REST_ALLOWANCE * dt + STEERING_LAG * swept
        sizes = list(map(abs, residuals))
        unresolved = 0.0
        if rows or state.unexplained or max(sizes) > allowance:
            errors = by_row(residuals, directions)
            found, unresolved = self._review(state, whole, directions, rows, errors, allowance)
            if found:
                rows = [*rows, *found]
                fit = PartialFit(whole.points, directions, rows)
                linear, turn = fit.solve(steps)
                errors = by_row(whole.residuals(steps, linear, turn), directions)
                distance = _distance(whole, linear, turn)
            sizes = _without(errors, rows)
            for row in state.left_out:
                state.notify(_TROUBLES[row % 2].format(self._names[row // 2]), self._names[row // 2])
        least = self._settings.wheel_noise**2 * distance
        if distance:
            seen = math.hypot(*sizes) ** 2 / max(2 * len(steps) - 3 - len(rows), 1)
            state.excess_variance += NOISE_MEMORY * (seen - least - state.excess_variance)
            least += max(state.excess_variance, 0.0)
        return fit, linear, turn, distance, least + unresolved

    def repay(self, state: OdometerState, dt: float) -> tuple[complex, float]:
        """This step's part of what is owed to the pose, which must not jump."""
        x, y, turn = state.owed
        share = 1.0 if math.hypot(x, y, turn) < 1e-6 else dt / (dt + REPAYMENT)
        state.owed = tuple(part * (1 - share) for part in state.owed) if share < 1 else ()
        return complex(x, y) * share, turn * share

    def _rows_out(self, state: OdometerState, guessed: list[int]) -> Sequence[int]:
        """A guess serves only where fewer than two wheels would be left without it."""
        if guessed:
            rows = sorted({*state.left_out, *(2 * index for index in guessed)})
            if len({row // 2 for row in rows}) <= len(self._names) - 2:
                return rows
        return state.left_out

    def _review(
        self,
        state: OdometerState,
        whole: RigidFit,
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
            if found := culprits(whole.points, directions, rows, sums):
                state.left_out = tuple(sorted({*state.left_out, *found}))
                if before:
                    _owe(state, PartialFit(whole.points, directions, [*rows, *found]), before)
                return found, 0.0
            if worst > allowance + PATIENCE * slack:
                state.notify("the wheels disagree, and no one of them is to blame; check the grip and the geometry")
                return [], worst**2 * PERSISTENCE / max(allowance / self._settings.slip_ratio, worst)
        elif state.left_out and allowance >= slack:
            state.left_out = tuple(row for row in state.left_out if abs(sums[row]) > allowance)
            return [], 0.0
        elif not state.left_out and worst <= allowance:
            return [], 0.0
        state.unexplained, state.allowance = sums, allowance
        return [], 0.0


def _owe(state: OdometerState, fit: PartialFit, residuals: Sequence[float]) -> None:
    """The fit is linear, so what a better one makes of the old residuals is the error that they left in the pose."""
    correction = (fit.gain @ residuals).tolist()
    state.owed = tuple(map(add, state.owed or (0.0, 0.0, 0.0), correction))


def _distance(fit: RigidFit, linear: complex, turn: float) -> float:
    """The root mean square of the wheels' steps, m."""
    return math.hypot(abs(linear + 1j * turn * fit.centre), turn * math.sqrt(fit.spread / len(fit.points)))


def _without(values: Sequence[float], rows: Sequence[int]) -> list[float]:
    return [value for row, value in enumerate(values) if row not in rows] if rows else list(values)
