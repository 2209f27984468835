# ros2_control's controllers for config/swerve.yaml. `swerve-executive controllers` writes this file for any robot.
# These keep the last speed for ever if their commands stop. On hardware, prefer trajectory_controllers.yaml.
/**/controller_manager:
  ros__parameters:
    update_rate: 100  # Hz: no less than the executive's rate
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    steering_controller:
      type: forward_command_controller/ForwardCommandController
    wheel_controller:
      type: forward_command_controller/ForwardCommandController

/**/steering_controller:
  ros__parameters:
    interface_name: position
    joints: [front_left_steering, front_right_steering, rear_left_steering, rear_right_steering]

/**/wheel_controller:
  ros__parameters:
    interface_name: velocity
    joints: [front_left_wheel, front_right_wheel, rear_left_wheel, rear_right_wheel]
