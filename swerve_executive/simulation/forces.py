"""How much of the tipping limit and of the grip limit a run's twists take.

This judges the executive, so its arithmetic shares nothing with `model/loads.py` or with the safety filter.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from swerve_executive.model.config import Config

GRAVITY = 9.80665  # m/s²

Array = NDArray[np.float64]


def force_shares(config: Config, twists: Array, steering: Array, tilts: Array) -> tuple[Array, Array]:
    """Return the share of the tipping limit and of the grip limit that each tick but the first takes.

    The wheels' loads are the smallest that balance the body, and their forces have the least sum of force² / load.

    Args:
        config: the robot.
        twists: a row of vx, vy and wz for each tick.
        steering: a row of steering joint positions for each tick.
        tilts: a row of roll and pitch for each tick.
    """
    mass, (x, y, height), inertia = _whole_body(config)
    modules, settings, (roll, pitch), spin = config.modules, config.loads, tilts[1:].T, twists[:, 2]
    velocity = twists[:, 0] - spin * y + 1j * (twists[:, 1] + spin * x)
    against_slope = GRAVITY * (-np.sin(pitch) + 1j * np.sin(roll) * np.cos(pitch))
    force = mass * (np.diff(velocity) * config.rate + 1j * (spin * velocity)[1:] + against_slope)
    wrench = np.stack([force.real, force.imag, inertia * np.diff(spin) * config.rate], axis=1)

    wheels = [complex(m.x, m.y) + 1j * np.exp(1j * m.steering_zero) * m.wheel_offset * (not m.steers) for m in modules]
    casters = [complex(*place) for place in np.reshape(settings.body.casters, (-1, 2))]
    arms = np.array([*wheels, *casters]) - complex(x, y)
    spread = np.linalg.pinv(np.array([np.ones(len(arms)), arms.real, arms.imag]))
    weight = mass * GRAVITY * np.cos(roll) * np.cos(pitch)
    loads = np.stack([weight, -height * force.real, -height * force.imag], axis=1) @ spread.T
    tipping = (1 - loads / (mass * GRAVITY * spread[:, 0])).max(axis=1) / (1 - settings.body.load_margin)

    along = np.exp(1j * (steering[1:] * [m.steering_sign for m in modules] + [m.steering_zero for m in modules]))
    ways = np.stack([1j * along, along * [m.driven for m in modules]], axis=2)
    columns = np.stack([ways.real, ways.imag, (ways * arms[: len(modules), None].conj()).imag], axis=3)
    stiffness = np.einsum("tw,twdi,twdj->tij", loads[:, : len(modules)].clip(1e-9), columns, columns)
    slip = np.einsum("tij,tj->ti", np.linalg.pinv(stiffness), wrench)
    demands = np.linalg.norm(np.einsum("twdi,ti->twd", columns, slip), axis=2).max(axis=1)
    return tipping, demands / (settings.floor.friction * (1 - settings.floor.grip_margin))


def _whole_body(config: Config) -> tuple[float, Array, float]:
    """The mass, the centre of mass and the yaw inertia, with any payload."""
    body, payload = config.loads.body, config.loads.payload
    casters = np.reshape(body.casters, (-1, 2))
    places = np.vstack([[(module.x, module.y) for module in config.modules], casters])
    mass = body.mass or 1.0
    inertia = body.yaw_inertia or mass * places.var(axis=0).sum()
    parts = [(mass, np.array(body.centre_of_mass or (*places.mean(axis=0), 0.0)), inertia)]
    if payload.mass and payload.carried:
        parts.append((payload.mass, np.array(payload.centre_of_mass), payload.yaw_inertia))
    total = sum(part for part, _, _ in parts)
    centre = np.sum([part * place for part, place, _ in parts], axis=0) / total
    return total, centre, sum(own + part * ((place - centre)[:2] ** 2).sum() for part, place, own in parts)
