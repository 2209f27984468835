# With an IMU's attitude the pose has a height: 10 m up a 10° ramp.
format: 1
steps:
  - {twist: {vx: 1}, for: 10, imu: true, slope: 0.174533}
expect:
  pose: {x: 9.85, z: 1.74}
  odometry: {x: 9.85, y: 0, z: 1.74, pitch: -0.1745}
  tolerance: 0.02
