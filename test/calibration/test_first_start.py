"""The guide's reasoning, on the built-in joints with each mistake of wiring. test/ros has it over ROS."""

import math

import pytest
from support import odometry as rig
from support.odometry import robot
from support.onlooker import Onlooker

from swerve_executive.calibration.first_start.guide import Guide
from swerve_executive.calibration.first_start.moves import misreading
from swerve_executive.ros.fake_robot.miswiring import Miswiring
from swerve_executive.testing import Imperfections, JointPlant


class Wired:
    def __init__(self, real, wiring, flaws, steering):
        self.real, self.wiring, self.plant = real, wiring, JointPlant(real, flaws, steering)
        self.commands = {m.steering_joint: angle for m, angle in zip(real.modules, self.plant.steering)}
        self.sent = []

    def truth(self, field="wheel_positions"):
        sample, modules = self.plant.truth(0.0), self.real.modules
        wheels = {m.wheel_joint: value for m, value in zip(modules, getattr(sample, field)) if m.driven}
        steering = {m.steering_joint: value for m, value in zip(modules, sample.steering_positions) if m.steers}
        return wheels | steering if field == "wheel_positions" else wheels

    def positions(self, field="wheel_positions"):
        truth = self.truth(field)
        return {name: self.wiring.reading(name, truth) for name in truth}

    def play(self, commands, seconds):
        frames, modules, dt = [], self.real.modules, 1 / self.real.rate
        for tick in range(round(seconds / dt)):
            self.sent.append(sent := commands(tick * dt))
            frames.append((tick * dt, sent, self.positions(), self.positions("wheel_velocities")))
            for joint, value in self.wiring.motors(sent).items():
                by_speed = not joint.endswith("_wheel") and self.real.node.steering_interface == "velocity"
                self.commands[joint] = self.commands[joint] + value * dt if by_speed else value
            self.plant.step(*([self.commands.get(getattr(m, k), 0.0) for m in modules] for k in KEYS))
        return frames


KEYS = ("steering_joint", "wheel_joint")


def start(modules=rig.PAIR, built=(), flaws=Imperfections(), steering=None, changes=(), **wiring):  # noqa: B008
    config = robot(modules, rate=25, **dict(changes))
    real = config.with_parameters(dict(built))
    joints = Wired(real, Miswiring(**wiring), flaws, steering)
    return Guide(config, joints, Onlooker(real, joints.truth, zeros=steering is not None)).run(), joints


@pytest.mark.slow
@pytest.mark.parametrize("modules", [rig.MIRRORED, rig.TWINS, rig.CAR, rig.DIFFERENTIAL, rig.FORKLIFT])
@pytest.mark.parametrize("interface", ["position", "velocity"])
def test_a_sound_robot_needs_no_change(modules, interface):
    outcome, _ = start(modules, changes={"steering_interface": interface})
    assert (outcome.changes, outcome.problems) == ({}, [])


def test_wrong_signs_and_swapped_joints_are_corrected_in_the_file():
    outcome, _ = start(
        rig.FOUR,
        reversed_joints=["front_left_steering", "rear_left_wheel"],
        swapped_joints=["front_right_wheel", "rear_left_wheel"],
    )
    assert outcome.problems == []
    assert outcome.changes == {
        "module.front_left.steering_sign": -1,
        "module.rear_left.wheel_sign": -1,
        "module.rear_left.wheel_joint": "front_right_wheel",
        "module.front_right.wheel_joint": "rear_left_wheel",
    }


@pytest.mark.parametrize("joint", ["left_steering", "left_wheel"])
@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("reversed_encoders", "counts against its command"),
        ("degree_encoders", "is in degrees"),
        ("dead_encoders", "its encoder is dead"),
        ("dead_motors", "it does not move"),
    ],
)
def test_what_no_parameter_can_mend_is_named(joint, mistake, words):
    outcome, _ = start(**{mistake: [joint]})
    assert outcome.changes == {}
    assert outcome.problems[0].startswith(joint) and words in outcome.problems[0]
    assert not any("right" in problem for problem in outcome.problems)


def test_a_velocity_may_be_rough_only_beside_a_position():
    assert misreading({"position": 1.0, "velocity": 0.7}) == ""
    assert "0.7 times as far" in misreading({"position": 0.0, "velocity": 0.7})
    assert "turns a minute" in misreading({"position": 1.0, "velocity": 9.5})


def test_swapped_motors_are_no_matter_for_the_file():
    outcome, _ = start(swapped_motors=["left_wheel", "right_wheel"])
    assert outcome.changes == {}
    assert [problem.split(";")[0] for problem in outcome.problems] == [
        "left_wheel: its command moves right_wheel",
        "right_wheel: its command moves left_wheel",
    ]


def test_a_reading_in_degrees_is_never_sent_back_as_radians():
    outcome, joints = start(steering=[0.5, 0.0], degree_encoders=["left_steering"])
    assert "it reads 28.6" in outcome.problems[0]
    assert not any("steering" in joint for sent in joints.sent for joint in sent)


def test_zeros_come_from_wheels_set_straight_whichever_way_they_face():
    built = {"module.left.steering_zero": 0.3, "module.right.steering_zero": 2.5, "module.right.steering_sign": -1}
    outcome, _ = start(built=built, steering=[-0.3, 2.5])
    assert outcome.changes == {
        "module.left.steering_zero": 0.3,
        "module.right.steering_sign": -1,
        "module.right.steering_zero": pytest.approx(2.5 - math.pi, abs=1e-4),
        "module.right.wheel_sign": -1,
    }


def test_each_lag_is_measured():
    outcome, _ = start(flaws=Imperfections(steering_lag=0.2, wheel_lag=0.08))
    expected = {
        f"module.{side}.{key}.lag": lag for side in rig.PAIR for key, lag in (("steering", 0.2), ("wheel", 0.08))
    }
    assert outcome.changes == pytest.approx(expected, abs=0.003)


def test_the_steering_keeps_inside_its_end_stops_and_moves_slowly():
    _, joints = start(changes={"steering__min_angle": -0.4, "steering__max_angle": 0.1})
    angles = [sent["left_steering"] for sent in joints.sent if "left_steering" in sent]
    assert -0.4 < min(angles) < -0.3 and max(angles) <= 0.1
    assert max(abs(new - old) for old, new in zip(angles, angles[1:])) * 25 <= 0.8


def test_a_joint_moves_only_after_a_yes():
    class Wary(Onlooker):
        def confirm(self, question):
            return False

    config = robot(rig.PAIR)
    joints = Wired(config, Miswiring(), Imperfections(), None)
    outcome = Guide(config, joints, Wary(config, joints.truth)).run()
    assert joints.sent == [] and len(outcome.problems) == 4
