# Takes the quicker route to each command: steering while it rolls, or stopping to steer.
# Use it unless the load minds being steered on the move.
format: 1
tree:
  name: executive
  selector:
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
