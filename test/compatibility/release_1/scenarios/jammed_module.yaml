# One steering joint jams: the robot does not roll, and names the module.
format: 1
steps:
  - twist: {vy: 0.5}
    jammed: [rear_left]
    for: 3
    expect: {phase: fault, reason: rear_left, pose: [0, 0, 0, 0, 0, 0]}
  - {jammed: [], reset: true, twist: [0, 0, 0]}
  - twist: {vy: 0.5}
    expect: {reached: true}
