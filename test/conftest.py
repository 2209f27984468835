"""Fixtures that every test may use."""

from pathlib import Path

import pytest

FIELD = Path(__file__).resolve().parents[2] / "shared" / "field"


@pytest.fixture
def field():
    """The folder of third-party URDFs and traces, which is no part of the project."""
    if not FIELD.is_dir():
        pytest.skip("the third-party field data is absent")
    return FIELD
