# A car takes too tight a turn as tightly as it can. It neither spins nor slides sideways to a pose, and says so.
format: 1
config: car
steps:
  - {twist: {vx: 0.8}, for: 1.5, expect: {reached: true}}
  - {twist: {vx: 0.8, wz: 1.5}, for: 2.5, expect: {twist: {vx: 0.8}, reason: lock, max_scrub: 0.005}}
  - {twist: {wz: 1}, for: 2, expect: {twist: [0, 0, 0], reason: spot}}
  - {go_to: [0, 0, 0], expect: {task: failed}}
