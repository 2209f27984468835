# The examples of docs/commands.md in release 1.
# ruff: noqa: E402, I001
from swerve_executive import Executive, JointSample, Twist, load_config


def drive(command, seconds, config="config/swerve.yaml"):
    """Run a command on joints that follow at once, and return the last output."""
    executive = Executive(load_config(config))
    steering = wheels = [0.0] * len(executive.config.modules)
    for tick in range(round(seconds * executive.config.rate)):
        now = tick / executive.config.rate
        executive.command(command, now)
        output = executive.tick(now, JointSample(now, steering, wheel_velocities=wheels))
        steering, wheels = output.steering_positions, output.wheel_velocities
    return output


output = drive(Twist(vx=0.0, vy=0.3, wz=0.0), 0.3)
assert output.phase == "align" and output.reason == "waiting for rear_right to steer: 29° to go"
assert drive(Twist(0.0, 0.3, 0.0), 2.0).reason == ""

from swerve_executive import Drive

twist = drive(Drive(Twist(wz=0.5), centre=(1.0, 0.0)), 2.0).twist
assert (round(twist.vx, 6), round(twist.vy, 6), round(twist.wz, 6)) == (0.0, -0.5, 0.5)

pose = drive(Drive(Twist(vx=0.5, wz=1.0), field_relative=True), 20.0).odometry.pose
assert pose.x > 9.5 and pose.yaw > 19 and abs(pose.y) < 0.1

from swerve_executive import ModuleState, MoveModules

output = drive(MoveModules([ModuleState(speed=0.15, angle=0.0)] + [ModuleState()] * 3, "linear"), 1.0)
assert output.phase == "modules" and round(output.wheel_velocities[0], 6) == 0.15 / 0.075
assert output.scrub > 0.05 and "drags a wheel" in output.reason

from swerve_executive import Align, Park

assert drive(Park(), 1.0).phase == "park"
output = drive(Align(Twist(vx=0.2, vy=0.2)), 1.0)
assert [round(angle, 4) for angle in output.steering_positions] == [0.7854] * 4 and not any(output.wheel_velocities)

output = drive(Twist(0.3, 0.3, 0.0), 2.0, "config/differential.yaml")
assert round(output.twist.vx, 6) == 0.3 and output.twist.vy == 0.0
assert output.reason == "vy is ignored: fixed wheels cannot move sideways"
