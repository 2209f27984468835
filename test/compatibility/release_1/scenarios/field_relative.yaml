# Hold a straight line along the odometry frame's x while spinning: 10 m, to within 1%.
format: 1
steps:
  - align: {vx: 0.5, wz: 1}
  - twist: {vx: 0.5, wz: 1}
    frame: odom
    for: 20
    expect: {pose: {y: 0}, tolerance: 0.1, max_scrub: 0.005}
expect: {pose: {x: 10, y: 0}, tolerance: 0.1}
