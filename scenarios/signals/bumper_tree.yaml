# The tree of bumper.yaml: the default one, below a branch that halts while the signal is on.
format: 1
tree:
  name: executive
  selector:
    - name: bumper
      sequence:
        - SignalOn: {signal: bumper}
        - name: the bumper is pressed
          Halt:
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
