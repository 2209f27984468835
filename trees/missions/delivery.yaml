# A warehouse delivery for the bundled swerve robot. Try it with: swerve-executive run delivery
# It needs the frame `map`, and the signals `station_clear` (a person's button) and `lift_done`.
format: 1
mission:
  name: delivery
  sequence:
    - name: drive to the station
      FollowPath:
        frame: map
        poses: [[0, 0, 0], [12, 0, 0], [12, 8, 0], [22, 8, 0]]  # 30 m; x and y in m, yaw in rad
        zones: [{x: [11, 13], y: [3, 6], speed: 0.4}]  # a walkway crosses the aisle here
        events: {horn: 14}  # sent 14 m along the path, without a stop
    - name: wait for the person
      WaitFor: {signal: station_clear}
    - name: dock
      GoTo: {x: 22, y: 9, yaw: 0, frame: map, speed: 0.25}  # sideways, under the lift
    - SendEvent: {event: docked}
    - name: give the lift a minute
      seconds: 60
      timeout:
        WaitFor: {signal: lift_done}
    - name: back out
      Move: {y: -1, speed: 0.4}
    - SendEvent: {event: delivered}
