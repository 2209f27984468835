# Four driven wheels that each steer by ±60°, as on many farm robots. It crabs, turns tightly and turns on the spot,
# but cannot drive straight sideways. See docs/other_bases.md.
/**:
  ros__parameters:
    rate: 50.0  # Hz

    modules: [front_left, front_right, rear_left, rear_right]
    module:
      front_left: {x: 0.5, y: 0.4, steering_joint: front_left_steering, wheel_joint: front_left_wheel}
      front_right: {x: 0.5, y: -0.4, steering_joint: front_right_steering, wheel_joint: front_right_wheel}
      rear_left: {x: -0.5, y: 0.4, steering_joint: rear_left_steering, wheel_joint: rear_left_wheel}
      rear_right: {x: -0.5, y: -0.4, steering_joint: rear_right_steering, wheel_joint: rear_right_wheel}

    steering:
      max_rate: 2.0  # rad/s
      max_acceleration: 12.0  # rad/s^2
      min_angle: -1.0472  # rad: 60°
      max_angle: 1.0472
    wheel:
      radius: 0.15  # m
      max_speed: 1.8  # m/s at the tread
      max_acceleration: 1.5  # m/s^2 at the tread
    body:
      max_linear_speed: 1.5  # m/s
      max_linear_acceleration: 1.0  # m/s^2
      max_linear_jerk: 5.0  # m/s^3
      max_angular_speed: 1.2  # rad/s
      max_angular_acceleration: 1.6  # rad/s^2
      max_angular_jerk: 10.0  # rad/s^3
