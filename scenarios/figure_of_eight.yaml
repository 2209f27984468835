# Two circles of radius 0.5 m, one to the left and one to the right, slowly enough for a config from `from-urdf`.
format: 1
name: figure of eight
steps:
  - {twist: {vx: 0.15, wz: 0.3}, for: 20.944, expect: {reached: true, max_scrub: 0.005}}
  - {twist: {vx: 0.15, wz: -0.3}, for: 20.944, expect: {reached: true, max_scrub: 0.005}}
expect: {phase: idle, twist: [0, 0, 0]}
