# Joint states cease. The robot drives again once they are back and the command has been zero.
format: 1
steps:
  - twist: {vx: 0.5}
  - joint_states: false
    for: 1.5
    expect: {phase: fault, twist: [0, 0, 0]}
  - joint_states: true
    for: 1
    expect: {twist: [0, 0, 0]}
  - twist: [0, 0, 0]
  - twist: {vx: 0.5}
    expect: {reached: true}
