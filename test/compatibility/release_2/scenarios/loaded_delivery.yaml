# A tall load on a smooth floor: to a pose, then round two corners. Its report shows the wheels' loads and the margins.
format: 1
parameters:
  body: {mass: 120, yaw_inertia: 8, centre_of_mass: [0, 0, 1.1]}
  floor: {friction: 0.4}
steps:
  - {go_to: [1.5, 0, 0], expect: {task: done}}
  - path: [[2.5, 0, 0], [2.5, 1, 0], [1.5, 1, 0]]
    path_tolerance: 0.05
    expect: {task: done, pose: {x: 1.5, y: 1}, max_stray: 0.05, max_scrub: 0.005}
