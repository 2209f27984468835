# After an emergency stop, a planner that kept sending does not restart the robot: it takes a reset, and a zero.
format: 1
steps:
  - twist: {vx: 1}
  - emergency_stop: true
    for: 2
    expect: {phases: [emergency_stop], twist: [0, 0, 0]}
  - reset: true
    for: 1
    expect: {twist: [0, 0, 0]}
  - twist: [0, 0, 0]
    expect: {phase: idle}
  - twist: {vx: 1}
    expect: {phases: [drive], reached: true}
