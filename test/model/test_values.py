"""The value types, to and from plain data."""

import dataclasses
import inspect
import json
import math
import pickle

import numpy as np
import pytest
import yaml

from swerve_executive.model import values as v
from swerve_executive.model.errors import InputError

VALUES = [
    v.Twist(1, -2, math.inf),
    v.Pose(1, 2, 3, 4, 5, 6),
    v.ModuleState(1, 2),
    v.ModulePosition(1, 2),
    v.Displacement(1, 2, 3),
    v.Acceleration(1, 2, 3),
    v.ModuleAcceleration(1, 2),
    v.JointSample(1, (2, 3), None, (4, 5)),
    v.ImuSample(1, None, (0, 0, 0, 1)),
    v.Odometry(),
    v.Odometry(v.Pose(1), v.Twist(2), tuple(range(9)), ("left",), "slips"),
]


@pytest.mark.parametrize("value", VALUES)
def test_round_trips(value):
    assert type(value).from_dict(json.loads(json.dumps(value.to_dict()))) == value
    assert type(value).from_dict(yaml.safe_load(yaml.safe_dump(value.to_dict()))) == value
    assert pickle.loads(pickle.dumps(value)) == value


def test_a_value_with_the_quicker_constructor_is_still_a_frozen_dataclass():
    assert dataclasses.astuple(v.Pose(1, yaw=3)) == (1, 0.0, 3, 0.0, 0.0, 0.0)
    assert dataclasses.replace(v.Twist(1, 2, 3), vy=5) == v.Twist(1, 5, 3)
    assert list(inspect.signature(v.Twist).parameters) == ["vx", "vy", "wz"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        v.Twist().vx = 1.0
    with pytest.raises(TypeError, match=r"JointSample.__init__.*steering_positions"):
        v.JointSample(0.0)


def test_numpy_becomes_plain():
    plain = v.JointSample(np.float32(1), np.array([2, 3])).to_dict()
    assert repr(plain) == repr(
        {"stamp": 1.0, "steering_positions": [2.0, 3.0], "wheel_positions": None, "wheel_velocities": None}
    )


def test_absent_keys_take_their_defaults_and_nan_passes():
    assert v.Twist.from_dict({"wz": 1}) == v.Twist(0, 0, 1)
    assert math.isnan(v.Twist.from_dict(v.Twist(math.nan).to_dict()).vx)


@pytest.mark.parametrize(
    ("kind", "data", "message"),
    [
        (v.Pose, {"yam": 1}, "Pose.yam is not a field; did you mean yaw"),
        (v.Twist, {"vx": "1"}, "Twist.vx is '1'; give a number"),
        (v.Twist, {"vx": True}, "give a number"),
        (v.Twist, {"vx": 10**400}, "too large"),
        (v.Twist, [1, 2, 3], "give a mapping with the keys vx, vy, wz"),
        (v.JointSample, {"stamp": 1}, "steering_positions is missing"),
        (v.JointSample, {"stamp": 1, "steering_positions": 2}, "give a list"),
        (v.Odometry, {"pose": {"x": None}}, "Odometry.pose.x is None"),
        (v.Odometry, {"excluded": [1]}, r"excluded\[0\] is 1; give text"),
    ],
)
def test_bad_data_is_named(kind, data, message):
    with pytest.raises(InputError, match=message):
        kind.from_dict(data)
