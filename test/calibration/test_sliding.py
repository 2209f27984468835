"""Calibration on hard tyres, which slide when they fight."""

import cmath

import numpy as np
import pytest
from pytest import approx

from benchmarks.calibration.drives import as_drive, misbuilt
from swerve_executive.calibration.findings import findings
from swerve_executive.calibration.result import calibrate

pytestmark = pytest.mark.slow
GRIP, INERTIA = 0.7 * 9.81 / 4, 0.07  # N of each tyre, and kg·m², for each kg: neither is what the fit assumes


def on_hard_tyres(rows, real):
    """The same joints under a body that impulses move, each within its cone of friction."""
    t, angles, turns = rows["wheels"][:, 0], rows["steering"][:, 1:], np.diff(rows["wheels"][:, 1:], axis=0)
    dt, zeros, radii = t[1] - t[0], *np.transpose([(m.steering_zero, m.wheel.radius) for m in real.modules])
    treads = np.exp(1j * (zeros + (angles[1:] + angles[:-1]) / 2)) * radii * turns / dt
    place, yaw, velocity, spin, impulses, poses = 0j, 0.0, 0j, 0.0, [0j] * 4, [(0.0, 0.0, 0.0)]
    for speeds in treads.tolist():
        facing = cmath.rect(1.0, yaw + spin * dt / 2)
        levers = [1j * complex(m.x, m.y) * facing for m in real.modules]
        velocity += sum(impulses)
        spin += sum((impulse * lever.conjugate()).real for impulse, lever in zip(impulses, levers)) / INERTIA
        for i, lever in [*enumerate(levers)] * 100:
            wanted = impulses[i] + (speeds[i] * facing - velocity - spin * lever) / 2
            more = wanted / max(abs(wanted) / (GRIP * dt), 1.0) - impulses[i]
            impulses[i] += more
            velocity, spin = velocity + more, spin + (more * lever.conjugate()).real / INERTIA
        place, yaw = place + velocity * dt, yaw + spin * dt
        poses.append((place.real, place.imag, yaw))
    return rows | {"poses": np.c_[t, poses]}


def test_tyres_that_slide_tell_even_the_toe_in(config, joints):
    random = np.random.default_rng(0)
    real, half = misbuilt(config, random), {key: rows[: len(rows) // 2] for key, rows in joints.items()}
    found = calibrate(config, [as_drive(on_hard_tyres(half, real), "mocap", random)])
    new = config.with_parameters(found.changes)
    assert "slid as hard tyres do (a friction cone)" in "\n".join(findings(found))
    assert [m.steering_zero for m in new.modules] == approx([m.steering_zero for m in real.modules], abs=0.005)
    assert [m.wheel.radius for m in new.modules] == approx([m.wheel.radius for m in real.modules], rel=0.005)
