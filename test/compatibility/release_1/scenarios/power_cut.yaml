# A button cuts the motors' power, and is released while the planner still sends. Nothing lurches.
format: 1
steps:
  - twist: {vx: 1}
  - power: false
    for: 3
    expect: {phase: fault, wheels: [0, 0, 0, 0]}
  - power: true
    for: 1
    expect: {phases: [fault], wheels: [0, 0, 0, 0]}
  - {reset: true, twist: [0, 0, 0]}
  - twist: {vx: 1}
    expect: {reached: true}
