# Frozen: every key of format 1. Every later version must read it the same way.
format: 1
name: every key
config: swerve
parameters: {body: {max_linear_speed: 1.0}, tree: stop_to_steer}
steps:
  - {twist: {vx: 3, vy: 4}, load: 0.5}
  - {twist: [0.1, 0, 1], centre: [0.5, -0.25], frame: odom, for: 2}
  - {twist: {wz: 1}, centre: rear_right, for: 1}
  - {for: 0.5, emergency_stop: true, jammed: [0, rear_left], power: false, joint_states: false, imu: true}
  - {silence: true, for: 1, reset: true, slope: 0.1, wheel_scale: {front_right: 0}, wheel_shift: [1, 2, 3, 4]}
  - {park: true, clock_shift: -5, jammed: []}
  - align: {vy: 1}
  - modules: [{speed: 0.1, angle: 0.2}, {}, {}, {angle: 1}]
    profile: linear
    expect: {phases: [stop, modules], phase: modules, reached: false, reason: scrub, excluded: [], max_scrub: 0.2}
expect:
  {twist: {vx: 0}, pose: {z: 1}, odometry: {yaw: 2}, steering: {rear_left: 3}, wheels: {front_left: 4}, tolerance: 0.1}
