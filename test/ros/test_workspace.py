"""The package in a colcon workspace: its executables, and its launch files under the real `ros2 launch`."""

import importlib.util
import os
import pty
import signal

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist as TwistMessage
from nav_msgs.msg import Odometry
from support.board import FakeBoard
from support.ros import components, twist_message
from trajectory_msgs.msg import JointTrajectory

from swerve_executive.model.values import Twist


def needs(*packages):
    absent = [name for name in packages if not importlib.util.find_spec(name)]
    return pytest.mark.skipif(bool(absent), reason=f"no registry has {', '.join(absent)}: only a ROS distribution")


LAUNCH = ("ros2", "launch", "swerve_executive")
launches = needs("launch_ros", "ros2launch")


def drive_until_odometry_agrees(rig, twist, namespace=""):
    """On the wall's clock, against the fake robot."""
    odometry, commands = rig.listen(Odometry, f"{namespace}/odom"), rig.publisher(TwistMessage, f"{namespace}/cmd_vel")

    def agrees():
        return odometry and components(odometry[-1].twist.twist) == pytest.approx(components(twist), abs=0.01)

    rig.wait(agrees, str(twist), lambda: commands.publish(twist_message(twist)) or rig.spin(agrees, 0.05))


def test_the_installed_executables_find_their_trees_and_config_and_drive(rig, workspace, installed):
    programs, share = workspace.prefix / "lib/swerve_executive", workspace.prefix / "share/swerve_executive"
    robot = ("--params-file", share / "config/swerve.yaml", "-p", "tree:=stop_to_steer")
    node = installed(programs / "swerve_executive", "--ros-args", *robot)
    guard, fake = installed(programs / "guard"), installed(programs / "fake_robot")
    wheels = rig.listen(JointTrajectory, "/wheel_controller/joint_trajectory")
    drive_until_odometry_agrees(rig, Twist(0.2, 0.4, 0.3))
    for process in (node, guard, fake):
        process.signal(signal.SIGINT)
    rig.wait(lambda: wheels and not any(wheels[-1].points[0].velocities), "the wheels to stop")
    assert [process.wait() for process in (node, guard, fake)] == [0, 0, 0]
    assert (share / "launch/robot.launch.py").is_file()
    assert (share / "config/ros/controllers.yaml").is_file()


@launches
def test_the_fake_robot_drives_in_a_namespace_and_ctrl_c_brakes_it(rig, installed):
    launch = installed(*LAUNCH, "fake_robot.launch.py", "namespace:=demo")
    wheels = rig.listen(JointTrajectory, "/demo/wheel_controller/joint_trajectory")
    drive_until_odometry_agrees(rig, Twist(0.0, 0.8), "/demo")
    os.killpg(launch.popen.pid, signal.SIGINT)
    rig.wait(lambda: wheels and not any(wheels[-1].points[0].velocities), "the wheels to stop")
    assert launch.wait() == 0
    assert launch.output.count("finished cleanly") == 3


@launches
def test_the_robot_launch_file_starts_the_guard_and_follows_simulated_time(rig, installed):
    robot = rig.robot({"guard_timeout": 0.2})
    launch = installed(*LAUNCH, "robot.launch.py", f"params_file:={robot.path.name}", "use_sim_time:=True")
    robot.connect().command = Twist(0.5)
    rig.run_until(lambda: "guarding" in launch.output and robot.plant.twist.vx > 0.499, "full speed", 0.02)
    started = next(line for line in launch.output.splitlines() if "[swerve_executive-1]: process started" in line)
    os.kill(int(started.rpartition("[")[2].rstrip("]")), signal.SIGKILL)
    rig.run_until(lambda: not any(robot.wheels), "the guard to stop the wheels", 0.02)


@launches
def test_a_wrong_path_starts_nothing(installed):
    launch = installed(*LAUNCH, "robot.launch.py", "params_file:=absent.yaml")
    assert launch.wait() != 0
    assert "absent.yaml is not a file" in launch.output
    assert "process started" not in launch.output


@launches
def test_nav2_without_its_controller_does_not_start_on_a_robot_that_sees_no_obstacles(rig, installed):
    launch = installed(*LAUNCH, "nav2_follow_path.launch.py", f"params_file:={rig.robot().path}")
    assert launch.wait() != 0
    assert "obstacles.sources is empty" in launch.output and "process started" not in launch.output


@launches
def test_zingers_launch_file_keeps_its_topics(rig, installed):
    installed(*LAUNCH, "swerve_controller.launch.py", "use_sim_time:=false")
    for controller in ("steering_angle", "velocity"):
        topic = f"/drive_module_{controller}_controller/commands"
        rig.wait(lambda topic=topic: rig.node.count_publishers(topic) == 2, f"the node and the guard on {topic}")


@launches
def test_the_boards_launch_file_drives_a_board_and_ends_without_one(rig, installed):
    robot = rig.robot({"rate": 20.0, "joint_state_timeout": 2.0, "tracking.timeout": 30.0}, "testamr7")
    command = (*LAUNCH, "board.launch.py", "use_sim:=false", f"params_file:={robot.path}")
    missing = installed(*command, f"port:={rig.folder / 'absent'}")
    missing.wait()
    assert "cannot open the port" in missing.output
    board = FakeBoard()
    launch = installed(*command, f"port:={board.port}", "namespace:=small")
    drive_until_odometry_agrees(rig, Twist(0.3), "/small")
    os.killpg(launch.popen.pid, signal.SIGINT)
    assert launch.wait() == 0
    board.unplug()
    assert not any(board.velocities)


@needs("launch_ros", "ros2launch", "teleop_twist_keyboard")
def test_the_keyboard_drives_sideways(rig, installed):
    keyboard, terminal = pty.openpty()
    commands = rig.listen(TwistMessage, "/cmd_vel")
    # A session's leader that opens a terminal makes it the session's own.
    launch = installed("sh", "-c", 'exec "$@" <>"$0"', os.ttyname(terminal), *LAUNCH, "teleop.launch.py", terminal=True)

    def press(key, until):
        rig.wait(until, f"an answer to {key}", lambda: os.write(keyboard, key) and rig.spin(until, 0.2))

    press(b"J", lambda: commands)
    assert components(commands[-1]) == (0.0, 0.5, 0.0)
    os.write(keyboard, b"\x03")
    assert launch.wait() == 0
    for end in (keyboard, terminal):
        os.close(end)


@needs("py_trees_ros")
def test_the_tree_watcher_shows_the_live_tree_and_the_goal(rig, installed):
    robot = rig.robot().start()
    robot.drive(Twist(0.5), 1.0)
    watcher = installed("env", "PYTHONUNBUFFERED=1", "py-trees-tree-watcher", "--blackboard-data")
    rig.run_until(lambda: "Twist(vx=0.5" in watcher.output, "the goal on the blackboard")
    robot.command = Twist(-0.5)
    rig.run_until(lambda: "Twist(vx=-0.5" in watcher.output, "the next goal")
    assert "/goal" in watcher.output
    assert robot.judge()[0] == {}


@needs("py_trees_ros")
def test_the_blackboard_watcher_works_alone_and_a_bad_request_does_not_end_the_node(rig, installed):
    from py_trees_ros_interfaces.srv import CloseSnapshotStream, OpenSnapshotStream

    robot = rig.robot().start()
    robot.command = Twist(0.5)
    watcher = installed("env", "PYTHONUNBUFFERED=1", "py-trees-blackboard-watcher")
    rig.run_until(lambda: "Twist(vx=0.5" in watcher.output, "the goal on the blackboard")
    rig.call(CloseSnapshotStream, "/swerve_executive_tree/snapshot_streams/close", topic_name="absent")
    rig.call(OpenSnapshotStream, "/swerve_executive_tree/snapshot_streams/open", topic_name="no topic!")
    rig.wait(lambda: "snapshot_streams/open failed" in robot.process.output, "the warning")
    robot.command = Twist(-0.5)
    rig.run_until(lambda: "Twist(vx=-0.5" in watcher.output, "the next goal")


def test_a_broken_py_trees_ros_does_not_keep_the_robot_from_driving(rig):
    (rig.folder / "py_trees_ros.py").write_text("raise OSError('half installed')")
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(rig.folder), os.environ.get("PYTHONPATH")]))
    robot = rig.robot().start()
    robot.drive(Twist(0.5), 1.0)
    assert robot.plant.twist.vx == pytest.approx(0.5)
    assert "the tree cannot be shown" in robot.process.output
