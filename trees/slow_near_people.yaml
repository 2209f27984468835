# The default tree, which keeps to 0.3 m/s while the signal person_near is on, or has not come yet.
# Use it where people share the floor. If your sensor publishes regularly, give SignalOn a max_age too.
format: 1
tree:
  name: executive
  selector:
    - name: slow near people
      sequence:
        - SignalOn: {signal: person_near, default: true}
        - LimitSpeed: {speed: 0.3, reason: a person is near}
    - RunTask
    - name: roll
      sequence:
        - RollingIsQuicker
        - name: rolling phase
          selector: [Reverse, RotateInPlace, Drive]
    - MoveModules
    - name: stop and steer
      sequence:
        - Stop
        - AlignModules
        - name: stand
          selector: [Park, Idle]
