# The example of docs/trees.md in release 2.
format: 1
tree:
  selector:
    - sequence:
        - SignalOn: {signal: bumper}
        - {Halt: , name: the bumper is pressed}
    - name: roll
      sequence:
        - selector: [SteeringChangeBelow: {angle: 0.1}, SpeedBelow: {speed: 0.3}]
        - selector: [Reverse, RotateInPlace, Drive]
    - RunTask
    - sequence: [Stop, AlignModules, Idle]
