# For teleop.launch.py device:=gamepad. game_controller_node numbers every make of gamepad alike.
/**:
  ros__parameters:
    autorepeat_rate: 20.0  # Hz: a stick that is held still must not pass for silence
    deadzone: 0.1

    require_enable_button: true
    enable_button: 9  # hold the left shoulder button to drive
    enable_turbo_button: 10  # or the right one, to drive fast
    axis_linear: {x: 1, y: 0}  # the left stick: forward and sideways
    axis_angular: {yaw: 2}  # the right stick: turn
    scale_linear: {x: 0.4, y: 0.4}  # m/s
    scale_linear_turbo: {x: 1.0, y: 1.0}
    scale_angular: {yaw: 0.8}  # rad/s
    scale_angular_turbo: {yaw: 1.6}
