"""What other nodes really send, and what this one says of it."""

import math

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Quaternion, TwistStamped, Vector3
from geometry_msgs.msg import Twist as TwistMessage
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import String
from support.ros import LATCHED, stamped, values
from support.urdf import Builder

from swerve_executive.model.attitude import quaternion
from swerve_executive.model.values import Twist

WARN, ERROR = b"\x01", b"\x02"


def part(message, indices, position=True, velocity=True):
    return JointState(
        header=message.header,
        name=[message.name[i] for i in indices],
        position=[message.position[i] for i in indices] if position else [],
        velocity=[message.velocity[i] for i in indices] if velocity else [],
    )


def test_it_says_what_it_waits_for_and_commands_nothing_meanwhile(rig):
    robot = rig.robot()
    robot.edit = lambda message: []
    process = robot.spawn()
    robot.expect("timing", "waiting for /clock", running=False)
    assert robot.expect("inputs", "front_left_steering").level == WARN
    assert values(robot.expect("motion", "joint"))["phase"] == "waiting"
    assert rig.run_until(lambda: robot.phase, "the phase", patience=0.02) == "waiting"

    robot.edit, robot.command = lambda message: [part(message, range(7))], Twist(0.5)
    robot.expect("inputs", "waiting for rear_right_steering on /joint_states")
    rig.run_until(lambda: "rear_right_steering on" in process.output, "the same in the log", patience=0.02)
    robot.trigger("emergency_stop")
    robot.expect("motion", "emergency")
    assert robot.sent == []

    robot.edit = lambda message: [message]
    robot.connect()
    ages = values(robot.expect("inputs", "ok"))
    assert float(ages["command age (s)"]) < 0.2
    assert float(ages["joint state age (s)"]) < 0.2
    assert {"overruns", "longest tick (ms)"} <= values(robot.status("timing")).keys()
    robot.expect("outputs", "no guard is running")


def test_joint_states_in_any_form(rig):
    def nan_velocities(message):
        message.velocity = [math.nan] * 8
        return [message]

    def no_stamp(message):
        message.header.stamp.sec = message.header.stamp.nanosec = 0
        return [message]

    robot = rig.robot().start()
    arm = rig.publisher(JointState, "/joint_states")
    robot.command = Twist(0.4, 0.2, 0.3)
    for robot.edit in (
        lambda message: [part(message, [5, 2, 7, 0, 3, 6, 1, 4])],
        lambda message: [part(message, range(4, 8), velocity=False), part(message, range(4))],
        lambda message: [part(message, [i]) for i in range(8)],
        lambda message: [part(message, range(8), velocity=False)],
        lambda message: [part(message, range(4), position=False), part(message, range(4, 8))],
        nan_velocities,
        no_stamp,
    ):
        for _ in range(60):
            arm.publish(JointState(name=["shoulder", "elbow"], position=[1.0]))
            rig.tick()
    robot.drive(Twist(), 1.0)
    position, truth = robot.odometry[-1].pose.pose.position, robot.plant.pose
    assert math.hypot(truth.x, truth.y) > 1.5
    assert (position.x, position.y) == pytest.approx((truth.x, truth.y), abs=0.03)
    assert "fault" not in [phase.data for phase in robot.phases]


def test_a_joint_that_turns_to_nan_is_named_and_the_robot_stops(rig):
    def spoil(message):
        message.position[5] = math.nan
        return [message]

    robot = rig.robot().start()
    robot.drive(Twist(0.5), 1.0)
    robot.edit = spoil
    rig.run(1.2)
    assert not any(robot.wheels)
    robot.expect("inputs", "waiting for front_right_steering on")
    assert robot.status("motion").level == ERROR
    assert robot.judge()[0] == {}


def test_a_wheel_that_is_left_out_of_odometry_is_named(rig):
    def slip(message):
        message.position[2] *= 1.3
        message.velocity[2] *= 1.3
        return [message]

    robot = rig.robot().start()
    robot.edit = slip
    robot.drive(Twist(0.8), 2.0)
    status = robot.expect("odometry", "rear_left")
    assert (status.level, values(status)["excluded"]) == (WARN, "rear_left")


@pytest.mark.parametrize(("ours", "theirs", "cure"), [(False, TwistStamped, "true"), (True, TwistMessage, "false")])
def test_the_other_kind_of_twist_names_the_parameter(rig, ours, theirs, cure):
    robot = rig.robot({"use_stamped_vel": ours})
    rig.node.destroy_publisher(robot.cmd_vel)
    rig.node.create_publisher(theirs, "/cmd_vel", 1)
    process = robot.spawn()
    assert robot.expect("inputs", f"set use_stamped_vel to {cure}").level == WARN
    rig.wait(lambda: "use_stamped_vel" in process.output, "the same in the log")


def test_a_zero_stamp_is_now_and_an_old_one_is_dropped(rig):
    robot = rig.robot({"use_stamped_vel": True}).start()
    robot.drive(stamped(Twist(0.5), stamp=rig.stamp(age=2.0)), 0.3)
    assert robot.expect("inputs", "dropped a command stamped").level == WARN
    assert not any(any(wheels) for _, _, wheels in robot.sent)
    robot.drive(stamped(Twist(0.5)), 1.0)
    assert robot.plant.twist.vx == pytest.approx(0.5)


def test_an_upside_down_imu_on_a_ramp_gives_a_pose_in_three_dimensions(rig):
    robot = rig.robot({"imu_topic": "imu/data", "use_imu_attitude": True, "imu_rpy": [math.pi, 0.0, 0.0]}).start()
    robot.expect("inputs", "waiting for the IMU on imu/data")
    imu, slope = rig.publisher(Imu, "/imu/data"), math.radians(10)
    message = Imu(orientation=Quaternion(**dict(zip("xyzw", quaternion(math.pi, -slope, 0.0)))))
    for robot.command in [Twist()] * 10 + [Twist(1.0)] * 200 + [Twist()] * 120:
        message.header.stamp = rig.stamp()
        imu.publish(message)
        rig.tick()
    pose, rolled = robot.odometry[-1].pose.pose, robot.plant.pose.x
    expected = (rolled * math.cos(slope), rolled * math.sin(slope))
    assert (pose.position.x, pose.position.z) == pytest.approx(expected, abs=0.005)
    assert (pose.orientation.x, pose.orientation.y) == pytest.approx((0, -math.sin(slope / 2)), abs=1e-3)


def test_a_gyro_gives_the_yaw(rig):
    robot = rig.robot({"imu_topic": "imu"}).start()
    imu, robot.command = rig.publisher(Imu, "/imu"), Twist(wz=1.0)
    for _ in range(250):
        message = Imu(angular_velocity=Vector3(z=0.9 * robot.plant.twist.wz))
        message.header.stamp = rig.stamp()
        imu.publish(message)
        rig.tick()
    turn = robot.odometry[-1].pose.pose.orientation
    assert 2 * math.atan2(turn.z, turn.w) == pytest.approx(0.9 * robot.plant.pose.yaw, abs=0.04)


def description(**options):
    urdf = Builder().corners(0.3, 0.22, **{"radius": 0.075, **options}).text()
    for short, name in (("fl", "front_left"), ("fr", "front_right"), ("rl", "rear_left"), ("rr", "rear_right")):
        urdf = urdf.replace(f'"{short}_steer', f'"{name}_steering').replace(f'"{short}_wheel', f'"{name}_wheel')
    return String(data=urdf)


def test_it_does_not_move_while_robot_description_has_another_sign(rig):
    descriptions = rig.node.create_publisher(String, "/robot_description", LATCHED)
    descriptions.publish(description(steering_sign=-1))
    robot = rig.robot()
    robot.command = Twist(0.3, 0.3)
    robot.start()
    assert robot.expect("motion", "steering_sign").level == ERROR
    rig.run(0.5)
    assert not any(any(steering + wheels) for _, steering, wheels in robot.sent)
    assert "disagree with robot_description" in robot.trigger("park").message

    descriptions.publish(description(radius=0.09))  # worth a warning, but the modules do not fight
    robot.expect("inputs", "radius")
    rig.run(1.5)
    assert robot.plant.twist.vy == pytest.approx(0.3)

    descriptions.publish(String(data="<robot"))
    robot.expect("inputs", "robot_description")
    descriptions.publish(description(wheel_signs=(-1, -1)))
    robot.expect("motion", "wheel_sign")
    rig.run(1.0)
    assert not any(robot.wheels)
    assert robot.judge()[0] == {}
