"""The tracker reads the rounded curve one point at a time, and the speed profile reads it in arrays."""

import numpy as np
import pytest

from swerve_executive.motion.path.curve import Curve, corner_widths
from swerve_executive.motion.path.polyline import Vertex


@pytest.mark.parametrize("count", [2, 3, 60])
def test_one_point_of_the_curve_is_what_an_array_gives(count):
    rng = np.random.default_rng(count)
    edges = rng.uniform(0.01, 0.4, (count, 1)) * (np.array([1.0, 0.0, 0.0]) + rng.normal(0.0, 0.2, (count, 3)))
    along = np.linalg.norm(edges, axis=1).cumsum()
    vertices = [Vertex(*point, arc_length, arc_length) for point, arc_length in zip(edges.cumsum(0), along)]
    curve = Curve(vertices, corner_widths(vertices, 0.02, False))
    places = np.append(np.linspace(along[0] - 1.0, along[-1] + 1.0, 200), along)
    one_by_one = np.array([curve.at_one(place) for place in places.tolist()])
    assert one_by_one == pytest.approx(np.stack(curve.at(places), axis=1), abs=1e-10)
