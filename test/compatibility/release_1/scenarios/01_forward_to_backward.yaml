# The wheels pass through zero speed; nothing steers.
format: 1
name: forward to backward
steps:
  - {twist: {vx: 1}, load: 0.6}
  - twist: {vx: -1}
    load: 0.6
    expect: {phases: [reverse, drive], reached: true, max_scrub: 0.005}
expect: {phase: idle, twist: [0, 0, 0]}
