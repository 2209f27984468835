# Disabled, the robot is pushed and a wheel is turned by hand. Odometry follows, and it starts again from where it is.
format: 1
steps:
  - {twist: [0, 0, 0], disable: true, for: 0.5, expect: {phase: disabled}}
  - {pushed: {vx: 0.25}, for: 2, expect: {phases: [disabled], odometry: {x: 0.5}, tolerance: 0.01}}
  - {pushed: [0, 0, 0], steered_by_hand: {front_left: 1.0}, for: 0.5, expect: {steering: {front_left: 1.0}}}
  - {steered_by_hand: {}, enable: true, for: 0.5, expect: {phase: idle, steering: {front_left: 1.0}}}
  - {twist: {vx: 0.5}, expect: {phases: [align, drive], reached: true, max_scrub: 0.005}}
