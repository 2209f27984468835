"""Fills the results and the feedback of Nav2's actions, whose fields differ from one distribution to the next."""

from __future__ import annotations

import math
from typing import Any

from builtin_interfaces.msg import Duration
from geometry_msgs.msg import PoseStamped

from swerve_executive.model.attitude import quaternion
from swerve_executive.model.output import Output
from swerve_executive.ros.common.process import stamp_of
from swerve_executive.ros.inputs.task_request import Failure, TaskRequest

PATH_ERRORS = {
    Failure.STOPPED: 101,  # INVALID_CONTROLLER, after which Nav2 starts no recovery, and so does not drive on
    Failure.NO_TRANSFORM: 102,  # TF_ERROR
    Failure.BAD_REQUEST: 103,  # INVALID_PATH
    Failure.NO_PROGRESS: 105,  # FAILED_TO_MAKE_PROGRESS, which starts a recovery
}
NAVIGATION_ERRORS = {
    Failure.STOPPED: 9000,  # UNKNOWN
    Failure.BAD_REQUEST: 9000,
    Failure.UNKNOWN_MISSION: 9001,  # FAILED_TO_LOAD_BEHAVIOR_TREE
    Failure.NO_TRANSFORM: 9002,  # TF_ERROR
    Failure.NO_PROGRESS: 105,  # Nav2's navigator, too, passes on its controller's code
}
_LONGEST = 1e9  # s that a Duration holds


def fill_result(result: Any, request: TaskRequest, codes: dict[Failure, int]) -> Any:
    """A goal that a newer one has replaced has no error code, as in Nav2. Humble's results have no fields."""
    return _fill(result, error_code=codes.get(request.failure, 0) if request.failure else 0, error_msg=request.reason)


def fill_feedback(feedback: Any, output: Output, frame: str, now: float, started: float) -> Any:
    """Fill the feedback of either action. `frame` names the odometry frame, and `output` must have a progress."""
    assert output.progress is not None
    distance, pose, twist = float(output.progress.distance_left), output.odometry.pose, output.odometry.twist
    robot = PoseStamped()
    robot.header.frame_id, robot.header.stamp = frame, stamp_of(now)
    robot.pose.position.x, robot.pose.position.y, turn = float(pose.x), float(pose.y), robot.pose.orientation
    turn.x, turn.y, turn.z, turn.w = quaternion(0.0, 0.0, pose.yaw)
    _fill(
        getattr(feedback, "tracking_feedback", feedback),
        distance_to_goal=distance,
        remaining_path_length=distance,
        distance_remaining=distance,
        speed=math.hypot(twist.vx, twist.vy),
        current_path_index=int(output.progress.pose_index),
        robot_pose=robot,
        current_pose=robot,
        navigation_time=_duration(now - started),
        estimated_time_remaining=_duration(output.progress.time_left),
    )
    return feedback


def _fill(message: Any, **values: object) -> Any:
    for name, value in values.items():
        if hasattr(message, name):
            setattr(message, name, value)
    return message


def _duration(seconds: float) -> Duration:
    stamp = stamp_of(min(max(seconds, 0.0), _LONGEST))
    return Duration(sec=stamp.sec, nanosec=stamp.nanosec)
