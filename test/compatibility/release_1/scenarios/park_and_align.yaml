# Park with the wheels crossed; align for a sideways start, which then needs no steering.
format: 1
steps:
  - twist: {vx: 0.5}
  - park: true
    expect: {phase: park, twist: [0, 0, 0], steering: {front_left: 0.6327, front_right: -0.6327}}
  - silence: true
    for: 1
    expect: {phases: [park]}
  - align: {vy: 0.5}
    expect: {twist: [0, 0, 0], steering: {front_left: 1.5708}}
  - twist: {vy: 0.5}
    expect: {phases: [drive], reached: true}
