# Bring-up: every wheel should point 30° to the left and roll forward at 0.15 m/s; then only the first should roll.
format: 1
steps:
  - modules:
      front_left: &all {speed: 0.15, angle: 0.5236}
      front_right: *all
      rear_left: *all
      rear_right: *all
    expect: {phase: modules, steering: [0.5236, 0.5236, 0.5236, 0.5236], wheels: [2, 2, 2, 2]}
  - modules: [{speed: 0.15, angle: 0}, {}, {}, {}]
    profile: linear
    expect: {phase: modules, steering: [0, 0, 0, 0], wheels: [2, 0, 0, 0]}
