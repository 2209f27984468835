# ros2_control's controllers for config/swerve.yaml. They stop the wheels when their commands cease.
# `swerve-executive controllers` writes this file for any robot.
/**/controller_manager:
  ros__parameters:
    update_rate: 100  # Hz: no less than the executive's rate
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    steering_controller:
      type: joint_trajectory_controller/JointTrajectoryController
    wheel_controller:
      type: joint_trajectory_controller/JointTrajectoryController

/**/steering_controller:
  ros__parameters:
    joints: [front_left_steering, front_right_steering, rear_left_steering, rear_right_steering]
    command_interfaces: [position]
    state_interfaces: [position]
    set_last_command_interface_value_as_state_on_activation: false  # start where the joints are

/**/wheel_controller:
  ros__parameters:
    joints: [front_left_wheel, front_right_wheel, rear_left_wheel, rear_right_wheel]
    command_interfaces: [velocity]
    state_interfaces: [position, velocity]
    set_last_command_interface_value_as_state_on_activation: false
    allow_nonzero_velocity_at_trajectory_end: true
    cmd_timeout: 0.5  # s: it stops the wheels dead, so leave the guard time to start its ramp
    gains:  # pass the velocity through; the positions in our points are no goal, so keep p, i and d at 0
      front_left_wheel: {ff_velocity_scale: 1.0}
      front_right_wheel: {ff_velocity_scale: 1.0}
      rear_left_wheel: {ff_velocity_scale: 1.0}
      rear_right_wheel: {ff_velocity_scale: 1.0}
