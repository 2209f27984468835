# The centre of rotation comes in from infinity, between the wheels.
format: 1
name: translation to spin
steps:
  - {twist: {vx: 1}, load: 0.6}
  - twist: {wz: 1}
    load: 0.6
    expect: {phases: [rotate], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
