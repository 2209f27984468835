# A tricycle, as most forklifts and tuggers are: one steered, driven wheel at the rear, and two that only roll.
# The base frame is at the middle of the fixed axle. With its wheel at 90° it turns on the spot. See docs/other_bases.md.
/**:
  ros__parameters:
    rate: 50.0  # Hz

    modules: [drive, left, right]
    module:  # a wheel with no steering_joint is fixed, and one with no wheel_joint rolls freely
      drive: {x: -0.9, y: 0.0, steering_joint: drive_steering, wheel_joint: drive_wheel}
      left: {x: 0.0, y: 0.35}
      right: {x: 0.0, y: -0.35}

    steering:
      max_rate: 2.0  # rad/s
      max_acceleration: 10.0  # rad/s^2
      min_angle: -1.66  # rad: 95°
      max_angle: 1.66
    wheel:
      radius: 0.11  # m
      max_speed: 1.6  # m/s at the tread
      max_acceleration: 1.2  # m/s^2 at the tread
    body:
      max_linear_speed: 1.4  # m/s
      max_linear_acceleration: 0.8  # m/s^2
      max_linear_jerk: 4.0  # m/s^3
      max_angular_speed: 1.0  # rad/s
      max_angular_acceleration: 1.2  # rad/s^2
      max_angular_jerk: 6.0  # rad/s^3
      max_centripetal_acceleration: 0.8  # m/s^2
