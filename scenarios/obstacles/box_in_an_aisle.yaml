# A box stands in an aisle. The task waits before it, and goes on when it has gone. Then a twist meets the end wall.
format: 1
name: a box in an aisle
parameters:
  body: {footprint: "[[0.45, 0.32], [-0.45, 0.32], [-0.45, -0.32], [0.45, -0.32]]"}
  obstacles: {sources: [scan], margin: 0.1}
world:
  walls:
    - [[-1, 0.6], [4, 0.6], [4, -0.6], [-1, -0.6]]
steps:
  - go_to: {x: 2.5}
    boxes: [[2.0, 0.2, 0.3, 0.3]]
    for: 3
    expect: {task: running, reason: stopped for an obstacle, pose: {x: 1.28}, tolerance: 0.02}
  - {boxes: [], for: 3, expect: {task: done}}
  - {twist: {vx: 1.2}, for: 2.5, expect: {limit: obstacles.margin, pose: {x: 3.44}, tolerance: 0.02}}
