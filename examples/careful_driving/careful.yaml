# The default tree, below this package's two behaviours. The first of them that has something to say decides.
format: 1
tree:
  name: careful
  selector:
    - NoSteeringWhileLifted
    - SlowNearPeople: {speed: 0.3}
    - RunTask
    - name: roll
      sequence:
        - RollingIsQuicker
        - selector: [Reverse, RotateInPlace, Drive]
    - MoveModules
    - name: stop and steer
      sequence: [Stop, AlignModules, selector: [Park, Idle]]
