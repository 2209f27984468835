# testAMR7 (masum919/Four_Wheel_Holonomic_Mobile_Robot), a small base on one serial board. See docs/board.md.
/**:
  ros__parameters:
    rate: 100.0  # Hz
    steering_interface: velocity  # the board takes nothing else

    # The board's order. The names are the robot's own: its URDF's x points to the end that it calls the back.
    modules: [BR, FR, FL, BL]
    module:  # the steering axes point down
      BR: {x: 0.068865, y: 0.042677, steering_sign: -1, steering_joint: joint_BR_steer, wheel_joint: joint_BR}
      FR: {x: -0.068865, y: 0.042677, steering_sign: -1, steering_joint: joint_FR_steer, wheel_joint: joint_FR}
      FL: {x: -0.068865, y: -0.042677, steering_sign: -1, steering_joint: joint_FL_steer, wheel_joint: joint_FL}
      BL: {x: 0.068865, y: -0.042677, steering_sign: -1, steering_joint: joint_BL_steer, wheel_joint: joint_BL}

    # Its authors give speeds, but no accelerations. These are cautious: raise them to what your motors can do.
    steering:
      max_rate: 5.0  # rad/s
      max_acceleration: 30.0  # rad/s^2
      min_angle: -9.9  # rad: its URDF allows commands of up to 10
      max_angle: 9.9
    wheel:
      radius: 0.0275  # m
      max_speed: 1.3  # m/s at the tread, of the 1.375 that 50 rad/s give
      max_acceleration: 1.5  # m/s^2 at the tread
    body:
      max_linear_speed: 1.0  # m/s
      max_linear_acceleration: 1.0  # m/s^2
      max_angular_speed: 2.0  # rad/s
      max_angular_acceleration: 6.0  # rad/s^2
