# To a pose and back. A twist interrupts the way back, which does not resume.
format: 1
steps:
  - go_to: {x: 1.0, y: 0.5, yaw: 1.0}
    expect: {task: done, pose: {x: 1.0, y: 0.5, yaw: 1.0}, max_stray: 0.02}
  - {go_to: [0, 0, 0], for: 1, expect: {task: running}}
  - {twist: [0, 0, 0], expect: {phase: idle}}
