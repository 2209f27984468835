# The wheels pass through zero speed; nothing steers.
format: 1
name: spin to opposite spin
steps:
  - {twist: {wz: 1}, load: 0.6}
  - twist: {wz: -1}
    load: 0.6
    expect: {phases: [reverse, rotate], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
