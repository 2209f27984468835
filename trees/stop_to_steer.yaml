# Stops to steer whenever a module has more than 20 degrees to turn, and follows smaller changes on the move.
# Use it for tall or liquid loads, and where people should see plainly which way the robot will go.
format: 1
tree:
  name: executive
  selector:
    - name: roll
      sequence:
        - SteeringChangeBelow: {angle: 0.35}
        - name: rolling phase
          selector: [Reverse, RotateInPlace, Drive]
    - RunTask  # after SteeringChangeBelow, whose angle then holds for tasks too
    - MoveModules
    - name: stop and steer
      sequence:
        - Stop
        - AlignModules
        - name: stand
          selector: [Park, Idle]
