format: 1
mission:
  name: every step
  sequence:
    - SetPayload: {mass: 20, yaw_inertia: 1, centre_of_mass: [0, 0, 0.5], carried: true}
    - name: route
      FollowPath:
        frame: map
        poses: [[0, 0, 0], [0.4, 0, 0]]
        speeds: [0.6, 0.6]
        zones: [{from: 0.1, to: 0.2, speed: 0.3}, {x: [0.2, 1], y: [-1, 1], speed: 0.4}]
        events: {horn: 0.1}
        path_tolerance: 0.03
    - FollowPath: {file: aisle.csv, frame: map, speed: 0.5}
    - parallel:
        - Wait: {seconds: 0.1}
        - SendEvent: {event: arrived}
    - selector:
        - SignalOn: {signal: skip, default: false}
        - seconds: 10
          timeout: {WaitFor: {signal: clear}}
    - times: 2
      retry:
        GoTo: {x: 0.7, y: 0, yaw: 0, frame: dock, until: contact, position_tolerance: 0.003, yaw_tolerance: 0.01}
    - Move: {x: -0.1}
