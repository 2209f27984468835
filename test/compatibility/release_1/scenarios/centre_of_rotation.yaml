# Circle a point 1 m to the left; then, without stopping, one 0.5 m to the left.
format: 1
steps:
  - twist: {wz: 0.5}
    centre: [0, 1]
    expect: {twist: [0.5, 0, 0.5], max_scrub: 0.005}
  - twist: {wz: 0.5}
    centre: [0, 0.5]
    expect: {phases: [drive], twist: [0.25, 0, 0.5], max_scrub: 0.005}
