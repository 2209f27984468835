"""Seeds for property tests."""

import pytest


def seeds(quick, slow):
    """The first `quick` seeds, and the `slow` ones, which `scripts/test --quick` leaves out."""
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in slow)]
