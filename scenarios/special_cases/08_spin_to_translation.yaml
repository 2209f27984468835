# The centre of rotation leaves for infinity, between the wheels.
format: 1
name: spin to translation
steps:
  - {twist: {wz: 1}, load: 0.6}
  - twist: {vx: 1}
    load: 0.6
    expect: {phases: [drive], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
