# An indoor carrier with four modules that steer without end. `demo` and `run` use it unless told otherwise.
# Copy it for your robot, or let `swerve-executive from-urdf` write one. docs/parameters.md lists every parameter.
/**:
  ros__parameters:
    rate: 100.0  # Hz
    command_timeout: 0.5  # s
    joint_state_timeout: 0.2  # s
    tree: default

    # The order of every array, and of the joints in the ros2_control controllers.
    modules: [front_left, front_right, rear_left, rear_right]
    module:  # x forward and y left, in m from the base frame to the steering axis
      front_left: {x: 0.3, y: 0.22, steering_joint: front_left_steering, wheel_joint: front_left_wheel}
      front_right: {x: 0.3, y: -0.22, steering_joint: front_right_steering, wheel_joint: front_right_wheel}
      rear_left: {x: -0.3, y: 0.22, steering_joint: rear_left_steering, wheel_joint: rear_left_wheel}
      rear_right: {x: -0.3, y: -0.22, steering_joint: rear_right_steering, wheel_joint: rear_right_wheel}

    steering:
      max_rate: 5.0  # rad/s
      max_acceleration: 30.0  # rad/s^2
    wheel:
      radius: 0.075  # m
      max_speed: 1.6  # m/s at the tread
      max_acceleration: 2.2  # m/s^2 at the tread
    body:
      max_linear_speed: 1.2  # m/s
      max_linear_acceleration: 1.2  # m/s^2
      max_linear_jerk: 8.0  # m/s^3
      max_angular_speed: 2.0  # rad/s
      max_angular_acceleration: 2.8  # rad/s^2
      max_angular_jerk: 16.0  # rad/s^3
      emergency_linear_deceleration: 2.0  # m/s^2
      emergency_angular_deceleration: 5.0  # rad/s^2
