"""Goals and paths, from the topics to the place."""

import math

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import PoseStamped, Quaternion, TransformStamped
from nav_msgs.msg import Path
from rclpy.serialization import serialize_message
from std_msgs.msg import String
from support.ros import LATCHED
from tf2_msgs.msg import TFMessage

from swerve_executive.model.attitude import quaternion
from swerve_executive.model.errors import InputError
from swerve_executive.ros.inputs.goal_poses import GoalPoses
from swerve_executive.ros.inputs.transform_tree import matrix


def pose(x, y, yaw=0.0, frame="", pitch=0.0):
    message = PoseStamped()
    message.header.frame_id, message.pose.position.x, message.pose.position.y = frame, float(x), float(y)
    message.pose.orientation = Quaternion(**dict(zip("xyzw", quaternion(0.0, pitch, yaw))))
    return message


def link(parent, child, x, y, yaw):
    message = TransformStamped(header=pose(0, 0, frame=parent).header, child_frame_id=child)
    message.transform.translation.x, message.transform.translation.y = float(x), float(y)
    message.transform.rotation = pose(0, 0, yaw).pose.orientation
    return TFMessage(transforms=[message])


class Errand:
    """A robot, and the one who sends it places."""

    def __init__(self, rig, parameters=None):
        self.rig, self.robot = rig, rig.robot(parameters).start()
        self.tasks = rig.listen(String, f"{self.robot.name}/task", LATCHED)
        self._publishers = {
            kind: rig.publisher(kind, f"{self.robot.name}/{topic}")
            for kind, topic in ((PoseStamped, "goal_pose"), (Path, "path"))
        }
        self.each_tick = lambda: None
        assert rig.wait(lambda: self.tasks, "the latched task")[-1].data == "none"

    def send(self, message):
        self.tasks.clear()
        self._publishers[type(message)].publish(message)
        return self

    def until(self, *words, patience=None):
        def step():
            self.each_tick()
            self.rig.tick(patience)

        self.rig.wait(lambda: self.tasks and self.tasks[-1].data in words, " or ".join(words), step)
        return self.tasks[-1].data

    def reaches(self, message, x, y, yaw):
        assert self.send(message).until("done", "failed") == "done"
        truth = self.robot.plant.pose
        assert (truth.x, truth.y, truth.yaw) == pytest.approx((x, y, yaw), abs=0.006)


def test_goals_in_the_odometrys_the_bases_and_the_maps_frame_and_a_path(rig):
    errand, quarter = Errand(rig), math.pi / 2
    errand.reaches(pose(0.2, 0, quarter, "odom"), 0.2, 0, quarter)
    errand.reaches(pose(0.2, 0, 0, "base_link"), 0.2, 0.2, quarter)
    errand.reaches(pose(0, 0, 0, "base_link"), 0.2, 0.2, quarter)  # it is there, and says so again

    localiser = rig.node.create_publisher(TFMessage, "/tf", 10)
    errand.each_tick = lambda: localiser.publish(link("map", "odom", 10, 5, quarter))
    errand.reaches(pose(9.6, 5.2, math.pi, "map"), 0.2, 0.4, quarter)
    rig.node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(link("base_link", "camera", 0.3, 0, math.pi))
    errand.reaches(pose(0.5, 0, math.pi, "camera"), 0.2, 0.2, quarter)

    path = Path(poses=[pose(0.2 + 0.02 * i, 0.2, quarter + 0.1 * i, "odom") for i in range(21)])
    errand.reaches(path, 0.6, 0.2, quarter + 2.0)  # through the half turn, where a quaternion's yaw wraps
    assert errand.robot.judge()[0] == {}


def test_what_cannot_be_done_fails_with_its_reason_and_nothing_moves(rig):
    errand = Errand(rig)
    robot = errand.robot
    for message, words in [
        (pose(math.nan, 0), "the goal is not finite"),
        (pose(1, 0, frame="nowhere"), "/tf does not tie nowhere to base_link"),
    ]:
        assert errand.send(message).until("done", "failed") == "failed"
        robot.expect("inputs", words)
    assert errand.send(Path()).until("done", "failed") == "failed"
    robot.expect("inputs", "empty")
    robot.trigger("emergency_stop")
    rig.tick()
    assert errand.send(pose(1, 0)).until("done", "failed") == "failed"
    robot.trigger("reset")
    rig.run(0.7)
    assert not any(any(wheels) for _, _, wheels in robot.sent)


def test_where_a_filter_publishes_the_transform_its_odom_frame_is_the_one_meant(rig):
    errand = Errand(rig, {"enable_odom_tf": False})
    transforms, plant = rig.node.create_publisher(TFMessage, "/tf", 10), errand.robot.plant
    errand.each_tick = lambda: transforms.publish(link("odom", "base_link", plant.pose.x + 3, plant.pose.y, 0))
    errand.reaches(pose(3.1, 0, 0, "odom"), 0.1, 0, 0)


@pytest.mark.parametrize(
    ("poses", "words"),
    [
        ([pose(0, 0, frame="map"), pose(1, 0, frame="odom")], "has the frames map, odom"),
        ([pose(0, 0), pose(1, 0, pitch=math.pi / 2)], "pose 1 of the path points up or down"),
        ([pose(0, 0), pose(1, math.inf)], "pose 1 of the path is not finite"),
    ],
)
def test_a_path_that_means_nothing_is_refused_by_its_place(poses, words):
    with pytest.raises(InputError, match=words):
        GoalPoses.of_serialised_path(serialize_message(Path(poses=poses))).poses(matrix(0, 0, 0, 0, 0, 0), 0.0)
