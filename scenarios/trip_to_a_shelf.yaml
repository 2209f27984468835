# Down an aisle, round a corner, sideways to a shelf and away again, on modules with end stops.
format: 1
name: trip to a shelf
parameters:
  steering: {min_angle: -1.75, max_angle: 1.75, max_rate: 2.5}
steps:
  - {twist: {vx: 1.0}, for: 2.6}
  - {twist: {vx: 0.7, wz: 0.8}, for: 2.0}
  - {twist: {vx: 0.5, vy: 0.5}, for: 1.5}
  - {twist: {vx: -0.3, vy: 0.45}, for: 3.2}
  - {twist: {vx: 0.3, vy: -0.45}, for: 2.0}
  - {twist: {wz: 1.2}, for: 2.6}
  - {twist: {vx: 0.9, wz: 0.2}, for: 3.0}
expect: {phase: idle, twist: [0, 0, 0]}
