# Zinger, with the topics, joints and module order of zinger_swerve_controller. See docs/migrating.md.
/**:
  ros__parameters:
    rate: 50.0  # Hz
    base_frame_id: base_footprint
    steering_controller: /drive_module_steering_angle_controller
    wheel_controller: /drive_module_velocity_controller
    steering_output: forward  # zinger's own controllers are of this kind
    wheel_output: forward

    modules: [left_front, left_rear, right_rear, right_front]
    module:  # as in zinger_description's URDF
      left_front:
        x: 0.125
        y: 0.15
        steering_joint: joint_chassis_to_steering_left_front
        wheel_joint: joint_steering_to_wheel_left_front
      left_rear:
        x: -0.125
        y: 0.15
        steering_joint: joint_chassis_to_steering_left_rear
        wheel_joint: joint_steering_to_wheel_left_rear
      right_rear:
        x: -0.125
        y: -0.15
        steering_joint: joint_chassis_to_steering_right_rear
        wheel_joint: joint_steering_to_wheel_right_rear
      right_front:
        x: 0.125
        y: -0.15
        steering_joint: joint_chassis_to_steering_right_front
        wheel_joint: joint_steering_to_wheel_right_front

    # The URDF has no limits. These are cautious: raise them to what your motors can do.
    steering:
      max_rate: 4.0  # rad/s
      max_acceleration: 20.0  # rad/s^2
    wheel:
      radius: 0.04  # m
      max_speed: 1.0  # m/s at the tread
      max_acceleration: 1.0  # m/s^2 at the tread
