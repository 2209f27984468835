"""Judges tipping and grip from the twists that were sent, with arithmetic that shares nothing with the product's."""

import numpy as np

G = 9.80665


def whole_body(config):
    """The mass, centre and yaw inertia, with any payload."""
    body, payload = config.loads.body, config.loads.payload
    places = np.array([(m.x, m.y) for m in config.modules])
    mass = body.mass or 1.0
    inertia = body.yaw_inertia or mass * places.var(axis=0).sum()
    parts = [(mass, np.array(body.centre_of_mass or (*places.mean(axis=0), 0.0)), inertia)]
    if payload.mass and payload.carried:
        parts.append((payload.mass, np.array(payload.centre_of_mass), payload.yaw_inertia))
    total = sum(m for m, _, _ in parts)
    centre = sum(m * at for m, at, _ in parts) / total
    return total, centre, sum(own + m * ((at - centre)[:2] ** 2).sum() for m, at, own in parts)


def shares(config, twists, headings, ups=None):
    """For each tick but the first, the share of the tipping limit and of the grip limit that it takes.

    The loads are the smallest that balance the body; the forces have the least sum of force² / load.
    """
    mass, (cx, cy, height), inertia = whole_body(config)
    twists, headings, modules = np.array(twists), np.array(headings)[1:], config.modules
    ups = np.array(ups)[1:] if ups is not None else np.tile((0.0, 0.0, 1.0), (len(headings), 1))
    spin = twists[:, 2]
    velocity = twists[:, 0] - spin * cy + 1j * (twists[:, 1] + spin * cx)
    force = mass * (np.diff(velocity) * config.rate + 1j * (spin * velocity)[1:] + G * (ups[:, 0] + 1j * ups[:, 1]))
    wrench = np.stack([force.real, force.imag, inertia * np.diff(spin) * config.rate], axis=1)
    wheels = [complex(m.x, m.y + m.wheel_offset * (not m.steers)) for m in modules]
    arms = np.array([*wheels, *(complex(*at) for at in np.reshape(config.loads.body.casters, (-1, 2)))]) - (
        cx + 1j * cy
    )
    spread = np.linalg.pinv([np.ones(len(arms)), arms.real, arms.imag])
    loads = np.stack([mass * G * ups[:, 2], -height * force.real, -height * force.imag], axis=1) @ spread.T
    tipping = (1 - loads / (mass * G * spread[:, 0])).max(axis=1) / (1 - config.loads.body.load_margin)

    along = np.exp(1j * headings)
    ways = np.stack([1j * along, along * [m.driven for m in modules]], axis=2)
    columns = np.stack([ways.real, ways.imag, (ways * arms[: len(modules), None].conj()).imag], axis=3)
    stiffness = np.einsum("tw,twdi,twdj->tij", loads[:, : len(modules)].clip(1e-9), columns, columns)
    slip = np.einsum("tij,tj->ti", np.linalg.pinv(stiffness), wrench)
    demands = np.linalg.norm(np.einsum("twdi,ti->twd", columns, slip), axis=2).max(axis=1)
    return tipping, demands / (config.loads.floor.friction * (1 - config.loads.floor.grip_margin))


class Watched:
    """An observer of a `Runner`'s ticks."""

    def __init__(self, config):
        self.config, self.ticks = config, []

    def __call__(self, tick):
        self.ticks.append(tick)

    def shares(self, start=0, config=None):
        """From that tick on."""
        outputs = [tick.output for tick in self.ticks[max(start - 1, 0) :]]
        roll, pitch = np.array([(o.odometry.pose.roll, o.odometry.pose.pitch) for o in outputs]).T
        return shares(
            config or self.config,
            [(o.twist.vx, o.twist.vy, o.twist.wz) for o in outputs],
            [[m.heading(at) for m, at in zip(self.config.modules, o.steering_positions)] for o in outputs],
            np.stack([-np.sin(pitch), np.sin(roll) * np.cos(pitch), np.cos(roll) * np.cos(pitch)], axis=1),
        )

    def worst(self, start=0, config=None):
        return tuple(float(each.max()) for each in self.shares(start, config))
