# The clock jumps back, then ahead. No limit is broken, and fresh commands are followed.
format: 1
steps:
  - twist: {vx: 0.5}
  - {clock_shift: -50, for: 2, expect: {reached: true}}
  - {clock_shift: 1000, for: 2, expect: {reached: true}}
