# A car: two front wheels that steer by ±35° and roll freely, and two driven rear wheels.
# The base frame is at the middle of the rear axle. It cannot turn on the spot. See docs/other_bases.md.
/**:
  ros__parameters:
    rate: 50.0  # Hz

    modules: [front_left, front_right, rear_left, rear_right]
    module:  # a wheel with no steering_joint is fixed, and one with no wheel_joint rolls freely
      front_left: {x: 0.65, y: 0.25, steering_joint: front_left_steering}
      front_right: {x: 0.65, y: -0.25, steering_joint: front_right_steering}
      rear_left: {x: 0.0, y: 0.25, wheel_joint: rear_left_wheel}
      rear_right: {x: 0.0, y: -0.25, wheel_joint: rear_right_wheel}

    steering:
      max_rate: 1.5  # rad/s
      max_acceleration: 12.0  # rad/s^2
      min_angle: -0.6109  # rad: 35°
      max_angle: 0.6109
    wheel:
      radius: 0.12  # m
      max_speed: 2.4  # m/s at the tread
      max_acceleration: 2.0  # m/s^2 at the tread
    body:
      max_linear_speed: 2.0  # m/s
      max_linear_acceleration: 1.2  # m/s^2
      max_linear_jerk: 6.0  # m/s^3
      max_centripetal_acceleration: 1.5  # m/s^2
