# A differential drive: two fixed wheels on one axle, which have no steering_joint. It ignores a command's vy.
/**:
  ros__parameters:
    rate: 50.0  # Hz
    command_timeout: 0.5  # s
    joint_state_timeout: 0.2  # s

    modules: [left, right]
    module:  # y is half of the track, in m
      left: {x: 0.0, y: 0.2, wheel_joint: left_wheel}
      right: {x: 0.0, y: -0.2, wheel_joint: right_wheel}

    wheel:
      radius: 0.1  # m
      max_speed: 1.2  # m/s at the tread
      max_acceleration: 1.8  # m/s^2 at the tread
    body:
      max_linear_speed: 1.0  # m/s
      max_linear_acceleration: 1.0  # m/s^2
      max_linear_jerk: 6.0  # m/s^3
      max_angular_speed: 2.0  # rad/s
      max_angular_acceleration: 3.0  # rad/s^2
      max_angular_jerk: 18.0  # rad/s^3
