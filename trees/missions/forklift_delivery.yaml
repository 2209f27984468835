# The warehouse delivery for the forklift. Try it with: swerve-executive run forklift_delivery --config forklift
# It needs the frame `map`, and the signals `station_clear` (a person's button) and `lift_done`.
format: 1
mission:
  name: delivery
  sequence:
    - name: drive to the station
      FollowPath:
        frame: map
        poses: [[0, 0], [12, 0], [12, 8], [22, 8]]  # 30 m; with no yaws, it faces the way of travel
        path_tolerance: 0.3  # it may round the corners by this much, in m
        zones: [{x: [11, 13], y: [3, 6], speed: 0.4}]  # a walkway crosses the aisle here
        events: {horn: 14}  # sent 14 m along the path, without a stop
    - name: wait for the person
      WaitFor: {signal: station_clear}
    - name: dock
      GoTo: {x: 23.2, y: 8, yaw: 0, frame: map, speed: 0.25}  # forks first
    - SendEvent: {event: docked}
    - name: give the lift a minute
      seconds: 60
      timeout:
        WaitFor: {signal: lift_done}
    - name: back out
      Move: {x: -1.2, speed: 0.4}
    - SendEvent: {event: delivered}
