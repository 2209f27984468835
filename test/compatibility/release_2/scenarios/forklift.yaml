# A tricycle drives, turns on the spot, backs along an arc, and goes to a pose beside it.
format: 1
config: forklift
steps:
  - {twist: {vx: 0.8}, expect: {reached: true}}
  - {twist: {wz: 0.6}, expect: {reached: true, max_scrub: 0.005}}
  - {twist: {vx: -0.5, wz: 0.3}, expect: {reached: true, max_scrub: 0.005}}
  - {go_to: [1, 1, 0], expect: {task: done, pose: {x: 1, y: 1, yaw: 0}, max_stray: 0.02, max_scrub: 0.005}}
