"""The ROS 2 programs of this package.

| Folder | Job |
|---|---|
| `node` | the `swerve_executive` node: its control loop, parameters, start-up checks and diagnostics |
| `inputs`, `outputs` | the node's subscriptions and services, and its publishers |
| `guard` | the process that stops the wheels if the node dies, and the node's handover to it |
| `common` | what all these programs share: process set-up, clocks and frame names |
| `board`, `fake_robot`, `first_start` | tools: the serial bridge, simulated hardware, and the wiring check |
"""
