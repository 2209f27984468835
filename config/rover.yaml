# A six-wheel rover: every wheel is driven, the four corners steer, and the middle pair is fixed.
# The base frame is at the middle of the fixed axle. It turns on the spot. See docs/other_bases.md.
/**:
  ros__parameters:
    rate: 50.0  # Hz

    modules: [front_left, front_right, middle_left, middle_right, rear_left, rear_right]
    module:  # a wheel with no steering_joint is fixed
      front_left: {x: 0.35, y: 0.25, steering_joint: front_left_steering, wheel_joint: front_left_wheel}
      front_right: {x: 0.35, y: -0.25, steering_joint: front_right_steering, wheel_joint: front_right_wheel}
      middle_left: {x: 0.0, y: 0.3, wheel_joint: middle_left_wheel}
      middle_right: {x: 0.0, y: -0.3, wheel_joint: middle_right_wheel}
      rear_left: {x: -0.35, y: 0.25, steering_joint: rear_left_steering, wheel_joint: rear_left_wheel}
      rear_right: {x: -0.35, y: -0.25, steering_joint: rear_right_steering, wheel_joint: rear_right_wheel}

    steering:
      max_rate: 2.5  # rad/s
      max_acceleration: 15.0  # rad/s^2
      min_angle: -1.66  # rad: 95°
      max_angle: 1.66
    wheel:
      radius: 0.08  # m
      max_speed: 1.0  # m/s at the tread
      max_acceleration: 1.2  # m/s^2 at the tread
    body:
      max_linear_speed: 0.8  # m/s
      max_linear_acceleration: 0.8  # m/s^2
      max_linear_jerk: 5.0  # m/s^3
      max_angular_speed: 1.2  # rad/s
      max_angular_acceleration: 2.0  # rad/s^2
      max_angular_jerk: 12.0  # rad/s^3
