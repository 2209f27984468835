"""Tracks the pose error that a bad wheel caused before it was found (the debt), and removes it without a jump.

The debt is a small arc (m, m, rad) in the base frame: the one that would take the base to where it really is.
"""

from __future__ import annotations

import cmath

from swerve_executive.model.odometry.state import OdometerState

REPAYMENT = 0.1  # s: the time constant with which the debt enters the pose
SETTLED = 1e-6  # m and rad: a smaller debt is paid at once


def owe(state: OdometerState, linear: complex, turn: float, travel: complex) -> None:
    """Add a correction that built up evenly over the last `travel` (m), so that its turn has moved the base too."""
    linear += 1j * turn * travel / 2
    x, y, yaw = state.owed or (0.0, 0.0, 0.0)
    state.owed = (x + linear.real, y + linear.imag, yaw + turn)


def repay(state: OdometerState, linear: complex, turn: float, dt: float) -> tuple[complex, float]:
    """A step of `dt` seconds with its instalment added. The rest of the debt is carried to the end of the step."""
    x, y, yaw = state.owed
    debt = complex(x, y)
    if abs(debt) + abs(yaw) < SETTLED:
        state.owed = ()
        return linear + debt, turn + yaw
    kept = REPAYMENT / (REPAYMENT + dt)
    rest = kept * (debt + 1j * yaw * linear) * cmath.rect(1.0, -turn)
    state.owed = (rest.real, rest.imag, kept * yaw)
    return linear + (1 - kept) * debt, turn + (1 - kept) * yaw
