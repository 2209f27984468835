"""The benchmark's peers still run on the simulator, whose runner reads more of an output as the executive grows."""

import pytest
from support.recordings import robot

from swerve_executive import Twist
from swerve_executive.simulation.plant import IDEAL, JointPlant
from swerve_executive.simulation.runner import Runner

peers = pytest.importorskip("benchmarks.peers")


def test_a_peer_reaches_a_twist():
    config = robot()
    runner = Runner(peers.WPILib(config), JointPlant(config, IDEAL))
    assert runner.hold(Twist(0.5, 0.0, 0.0), 1.0).twist.vx == pytest.approx(0.5, abs=0.01)
