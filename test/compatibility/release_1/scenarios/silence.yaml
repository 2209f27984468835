# The commands cease, or are not numbers: the robot stops with its steering held, and the next good one starts it.
format: 1
steps:
  - twist: [0.3, 0.3, 0]
  - silence: true
    for: 1.5
    expect: {phases: [drive, stop, idle], twist: [0, 0, 0], steering: {front_left: 0.7854}}
  - twist: [0.3, 0.3, 0]
    expect: {reached: true}
  - twist: {vx: .nan}
    for: 1
    expect: {phases: [stop, idle], twist: [0, 0, 0]}
  - twist: [0.3, 0.3, 0]
    expect: {reached: true}
