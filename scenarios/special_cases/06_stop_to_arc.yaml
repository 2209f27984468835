# The modules point along the arc before the wheels roll.
format: 1
name: stop to arc
steps:
  - align: {vx: 1}
  - twist: {vx: 1, vy: 0.2, wz: 1}
    load: 0.6
    expect: {phases: [align, drive], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
