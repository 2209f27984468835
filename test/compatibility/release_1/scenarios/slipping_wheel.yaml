# One wheel reads 30% high for 10 m, and later another's count jumps. The pose takes no notice of either.
format: 1
steps:
  - twist: {vx: 1}
    wheel_scale: {front_right: 1.3}
    for: 10
    expect: {excluded: [front_right]}
  - {wheel_scale: {}, for: 3, expect: {excluded: []}}
  - {wheel_shift: {rear_left: 100}, for: 2}
expect: {odometry: {x: 15, y: 0, yaw: 0}, tolerance: 0.05}
