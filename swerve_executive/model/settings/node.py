"""The parameters that only the ROS node reads. They have no prefix."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from swerve_executive.model.parameter import parameter
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath

_OUTPUTS = ("trajectory", "forward", "per_joint")


def _option(name: str, description: str, unit: str) -> Any:
    default = getattr(FollowPath(()), name)
    return parameter(float, default, description, unit, low=LEAST_OPTIONS[name], live=True)


@dataclass(frozen=True)
class NodeSettings:
    """Topics, frames and outputs."""

    use_stamped_vel: bool = parameter(bool, False, "Whether `cmd_vel` is a TwistStamped instead of a Twist.")
    body_frame_ids: tuple[str, ...] = parameter(
        str,
        ("base_link", "base_footprint", "teleop_twist_joy"),
        "The `frame_id`s of a stamped command that also mean the base frame.",
        is_list=True,
    )
    module_profile: str = parameter(
        str, "s_curve", "The profile of module commands.", choices=("linear", "s_curve"), live=True
    )
    signal_topics: tuple[str, ...] = parameter(
        str,
        (),
        "Signals that come as a std_msgs Bool or number: each `NAME`, from the topic of that name, or `NAME=TOPIC`.",
        is_list=True,
    )
    missions: tuple[str, ...] = parameter(
        str,
        (),
        "The missions that may be started by name: each a bundled mission, a file, or `NAME=FILE`.",
        is_list=True,
    )
    transform_timeout: float = parameter(
        float, 1.0, "The robot stops while the transform to its task's frame is older.", "s", low=0.05, live=True
    )
    task_speed: float = _option("speed", "A task's top speed.", "m/s")
    task_position_tolerance: float = _option("position_tolerance", "How near its goal a task must end.", "m")
    task_yaw_tolerance: float = _option("yaw_tolerance", "How near its goal's yaw a task must end.", "rad")
    task_path_tolerance: float = _option("path_tolerance", "How far the robot may leave a task's line.", "m")
    task_obstacle_margin: float = _option(
        "obstacle_margin", "A lower `obstacles.margin` for a task's last stretch.", "m"
    )
    task_face_travel: bool = parameter(
        bool, False, "Whether the robot faces the way of travel, and takes only a task's last yaw.", live=True
    )
    imu_topic: str = parameter(str, "", "A sensor_msgs/Imu topic, whose gyro then gives the yaw. Default: none.")
    use_imu_attitude: bool = parameter(
        bool, False, "Whether to use the IMU's orientation too, for a pose in three dimensions."
    )
    imu_rpy: tuple[float, ...] = parameter(
        float,
        (0.0, 0.0, 0.0),
        "The roll, pitch and yaw of the IMU in the base frame, as in a URDF.",
        "rad",
        is_list=True,
        length=3,
    )

    steering_output: str = parameter(
        str, "trajectory", "The kind of controller that takes the steering commands.", choices=_OUTPUTS
    )
    wheel_output: str = parameter(
        str, "trajectory", "The kind of controller that takes the wheel commands.", choices=_OUTPUTS
    )
    steering_interface: str = parameter(
        str,
        "position",
        "What the steering's commands are. With `velocity`, the node closes the position loop.",
        choices=("position", "velocity"),
    )
    steering_gain: float = parameter(
        float, 8.0, "That position loop's velocity for each radian of error.", "1/s", low=0.1, high=1000.0, live=True
    )
    steering_controller: str = parameter(str, "steering_controller", "The name of the steering joints' controller.")
    wheel_controller: str = parameter(str, "wheel_controller", "The name of the wheel joints' controller.")

    odom_frame_id: str = parameter(str, "odom", "The odometry frame.")
    base_frame_id: str = parameter(str, "base_link", "The base frame, in which the modules are placed.")
    enable_odom_tf: bool = parameter(bool, True, "Whether to publish the odometry's transform.")
    tf_frame_prefix_enable: bool = parameter(bool, True, "Whether the two frames' names get a prefix.")
    tf_frame_prefix: str = parameter(str, "", "The frames' prefix. Default: the node's namespace.")
    pose_covariance_diagonal: tuple[float, ...] = parameter(
        float,
        (1e-6, 1e-6, 1e-3, 1e-3, 1e-3, 1e-6),
        "Added to the estimated variances of x, y, z, roll, pitch and yaw.",
        is_list=True,
        length=6,
        low=0.0,
    )
    twist_covariance_diagonal: tuple[float, ...] = parameter(
        float, (1e-3,) * 6, "The variances of the odometry's twist.", is_list=True, length=6, low=0.0
    )

    start_enabled: bool = parameter(bool, True, "With false, the node sends nothing until `~/enable` is called.")
    managed: bool = parameter(
        bool, False, "Whether the node is a lifecycle node, which is disabled unless it is active."
    )
    guard_timeout: float = parameter(
        float,
        0.2,
        "The guard brakes once the node has been silent for this long, and for three ticks.",
        "s",
        low=0.05,
        high=60.0,
    )
    check_robot_description: bool = parameter(
        bool, True, "Whether to compare with `robot_description`, and not to move where a sign or position differs."
    )
    check_controllers: bool = parameter(
        bool, True, "Whether to ask the controllers for their joints, and to send nothing where those differ from ours."
    )
    enable_viewer: bool = parameter(bool, True, "Whether to serve the tree to py_trees_ros's tools, where installed.")
    use_events_executor: bool = parameter(
        bool, True, "Whether to use rclpy's EventsExecutor, which takes less CPU, where it exists."
    )
    record_folder: str = parameter(str, "", "Where to record every input, for `replay`. Default: no recording.")
    record_max_megabytes: float = parameter(
        float, 1000.0, "The recording's size, beyond which its oldest part is deleted.", "MB", low=1.0
    )
