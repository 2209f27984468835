# The centre of rotation comes to rest on the first module, whose wheel stands still.
format: 1
name: rotation about one wheel
steps:
  - {twist: {vx: 1}, load: 0.6}
  - twist: {wz: 1}
    centre: 0
    load: 0.6
    expect: {phases: [drive], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
