# Two fixed wheels turn at (vx ± wz × track / 2) / radius, and ignore vy.
format: 1
config: differential
steps:
  - twist: {vx: 0.5, wz: 1}
    expect: {wheels: {left: 3, right: 7}, reason: ""}
  - twist: [0.3, 0.3, 0]
    expect: {twist: [0.3, 0, 0], reason: vy}
  - twist: {wz: -1}
    expect: {phase: rotate, wheels: [2, -2]}
