# The IMU falls silent half way through a spin of 6 rad; the wheels take over without a jump.
format: 1
steps:
  - align: {wz: 1}
  - {twist: {wz: 1}, for: 3, imu: true}
  - {imu: false, for: 3}
expect: {odometry: {x: 0, y: 0, yaw: 6}, tolerance: 0.03}
