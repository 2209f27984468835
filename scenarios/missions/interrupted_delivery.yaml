# The bundled delivery with odometry that drifts and a noisy localiser. An operator pauses it, and slows it for a while.
format: 1
parameters: {rate: 50}
true_parameters: {wheel: {radius: 0.0742}}  # 1% smaller than the executive is told
steps:
  - mission: delivery
    frames: {map: {noise: 0.002, yaw_noise: 0.0005, rate: 10}}
    for: 5
  - {pause: true, expect: {task: running, twist: [0, 0, 0]}}
  - {resume: true, limit_speed: 0.5, for: 3, expect: {twist: {vx: 0.5}, tolerance: 0.02}}
  - limit_speed: none  # this step ends when the mission waits for a signal
    expect: {step: wait for the person, events: [horn], max_stray: 0.03}
  - signals: {station_clear: true}
    expect: {step: wait for lift_done, events: [docked], pose: {x: 22, y: 9}, tolerance: 0.005}
  - signals: {lift_done: true}
    expect: {task: done, events: [delivered]}
