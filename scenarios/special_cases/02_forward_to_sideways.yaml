# Every module turns by a right angle.
format: 1
name: forward to sideways
steps:
  - {twist: {vx: 1}, load: 0.6}
  - twist: {vy: 1}
    load: 0.6
    expect: {phases: [drive], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
