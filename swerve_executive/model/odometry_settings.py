"""The parameters of odometry."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class OdometrySettings:
    """`odometry.*`."""
