# The robot stops along its arc, with the steering held.
format: 1
name: arc to stop
steps:
  - {twist: {vx: 1, vy: 0.2, wz: 1}, load: 0.6}
  - twist: [0, 0, 0]
    expect: {phases: [stop, idle], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
