# After `pip install examples/careful_driving`: swerve-executive run examples/careful_driving/aisle.yaml
format: 1
parameters: {tree: careful.yaml}
steps:
  - signals: {person_near: false}
    twist: {vx: 1.0}
    expect: {reached: true}
  - signals: {person_near: true}
    for: 2
    expect: {twist: [0.3, 0, 0], reason: a person is near}
  - signals: {person_near: false, lift_up: true}
    twist: {vx: -0.2}
    expect: {reached: true}
  - twist: {vy: 0.2}
    for: 2
    expect: {phases: [stop, idle], reason: the lift is up}
  - signals: {lift_up: false}
    for: 2
    expect: {phases: [align, drive], reached: true}
