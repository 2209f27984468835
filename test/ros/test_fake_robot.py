"""The fake robot's imperfections and miswirings."""

import math

import pytest

from swerve_executive.ros.fake_robot.miswiring import Miswiring

TRUTH = {"a": 1.0, "b": 2.0, "c": 3.0}


@pytest.mark.parametrize(
    ("fault", "joints", "motors", "readings"),
    [
        ("swapped_motors", "ab", {"a": 2.0, "b": 1.0, "c": 3.0}, [1, 2, 3]),
        ("swapped_joints", "ab", {"a": 2.0, "b": 1.0, "c": 3.0}, [2, 1, 3]),
        ("reversed_joints", "a", {"a": -1.0, "b": 2.0, "c": 3.0}, [-1, 2, 3]),
        ("reversed_encoders", "a", TRUTH, [-1, 2, 3]),
        ("degree_encoders", "a", TRUTH, [math.degrees(1), 2, 3]),
        ("dead_encoders", "a", TRUTH, [0, 2, 3]),
        ("dead_motors", "a", {"b": 2.0, "c": 3.0}, [1, 2, 3]),
    ],
)
def test_each_miswiring(fault, joints, motors, readings):
    wiring = Miswiring(**{fault: list(joints)})
    assert wiring.motors(TRUTH) == motors
    assert [wiring.reading(name, TRUTH) for name in TRUTH] == readings


def fake(rig, *parameters):
    return rig.python(
        "-m", "swerve_executive.ros.fake_robot", "--ros-args", *(x for p in parameters for x in ("-p", p))
    )


def test_a_fake_forklift_has_the_faults_that_it_is_given(rig):
    from sensor_msgs.msg import JointState
    from support.ros import ROOT, trajectory
    from trajectory_msgs.msg import JointTrajectory

    from swerve_executive import load_config

    path = ROOT / "config" / "forklift.yaml"
    (driven,) = (module for module in load_config(path).modules if module.driven)
    faults = ("steering_stiction:=0.1", "wheel_velocities:=false", f"reversed_encoders:=[{driven.steering_joint}]")
    fake(rig, f"params_file:={path}", "plant:=ideal", *faults)
    states, truth = (rig.listen(JointState, topic) for topic in ("/joint_states", "/fake_robot/true_joint_states"))
    steering = rig.publisher(JointTrajectory, "/steering_controller/joint_trajectory")

    def turned():
        steering.publish(trajectory([driven.steering_joint], positions=[0.5]))
        return states and truth and states[-1].position[1] and truth[-1].position[1]

    rig.wait(turned, "the steering")
    assert states[-1].name == [driven.wheel_joint, driven.steering_joint]
    assert (states[-1].position[1], truth[-1].position[1]) == pytest.approx((-0.4, 0.4))
    assert math.isnan(states[-1].velocity[0])

    wheels = rig.publisher(JointTrajectory, "/wheel_controller/joint_trajectory")
    roll = trajectory([driven.wheel_joint], positions=[0.0], velocities=[1.0])
    rig.wait(lambda: wheels.publish(roll) or truth[-1].velocity[0] > 0.5, "the wheel to turn")
    rig.wait(lambda: truth[-1].velocity[0] == 0.0, "its command to time out")


@pytest.mark.parametrize(
    ("parameter", "words"),
    [("stering_lag:=0.2", "did you mean steering_lag?"), ("dead_motors:=[front_left]", "no joint of this robot")],
)
def test_it_refuses_what_it_does_not_know(rig, parameter, words):
    process = fake(rig, parameter)
    assert process.wait() == 2
    assert words in process.output
