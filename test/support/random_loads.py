"""Random robots, with a load and a floor that bind."""

from benchmarks.random_robots import random_robot


def random_loaded_robot(rng):
    config = random_robot(rng)
    places = [complex(m.x, m.y) for m in config.modules]
    middle, changes = sum(places) / len(places), {}
    reach = max(abs(place - middle) for place in places)
    if len({m.steering_joint or m.name for m in config.modules}) == 2:
        across = 1j * (places[0] - middle)
        changes["body.casters"] = [part for at in (middle + across, middle - across) for part in (at.real, at.imag)]
    kind, centre = rng.random(), middle + reach * complex(rng.uniform(-0.08, 0.08), rng.uniform(-0.08, 0.08))
    if kind < 0.8:
        mass = rng.uniform(10.0, 500.0)
        changes |= {"body.mass": mass, "body.yaw_inertia": mass * reach**2 * rng.uniform(0.2, 1.5)}
        changes["body.centre_of_mass"] = [centre.real, centre.imag, reach * rng.uniform(0.5, 4.0)]
        changes["body.load_margin"] = rng.choice([0.0, 0.1, 0.3])
    if kind > 0.3:
        changes |= {"floor.friction": rng.uniform(0.12, 0.7), "floor.grip_margin": rng.choice([0.0, 0.1, 0.3])}
    return config.with_parameters(changes)
