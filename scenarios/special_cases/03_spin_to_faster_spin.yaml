# Only the wheels' speeds change.
format: 1
name: spin to faster spin
steps:
  - {twist: {wz: 1}, load: 0.3}
  - twist: {wz: 1}
    load: 0.8
    expect: {phases: [rotate], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
