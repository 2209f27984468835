# The modules steer while the wheels speed up.
format: 1
name: translation to translation
steps:
  - {twist: {vx: 1}, load: 0.3}
  - twist: {vx: 1, vy: 0.6}
    load: 0.8
    expect: {phases: [drive], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
