# The examples of docs/kinematics.md in release 1.
# ruff: noqa: E402, I001
from math import pi

from numpy import allclose

from swerve_executive.kinematics import Kinematics, Twist

kinematics = Kinematics([(0.24, 0.18), (0.24, -0.18), (-0.24, 0.18), (-0.24, -0.18)])
states = kinematics.inverse(Twist(vx=0.0, vy=0.5, wz=0.0))
assert allclose([(state.speed, state.angle) for state in states], [(0.5, pi / 2)] * 4)

pivot = kinematics.inverse(Twist(wz=1.0), centre=(0.24, 0.18))
assert allclose([state.speed for state in pivot], [0.0, 0.36, 0.48, 0.60])
assert pivot[0].angle == pi / 2

kinematics.reset_headings([0.0] * 4)
assert kinematics.inverse(Twist())[0].angle == 0.0

from swerve_executive.kinematics import ModuleState

measured = [ModuleState(1.4, 0.0)] + [ModuleState(1.0, 0.0)] * 3
assert allclose(kinematics.forward(measured).vx, 1.1)
residuals = kinematics.residuals(measured)
assert max(residuals) == residuals[0]

from swerve_executive.kinematics import ModulePosition, Pose, advance

pair = Kinematics([(0.0, 0.2), (0.0, -0.2)])
arc = pair.displacement([ModulePosition(0.8 * pi / 2, 0.0), ModulePosition(1.2 * pi / 2, 0.0)])
pose = advance(Pose(), arc)  # a quarter of a circle of 1 m
assert allclose([pose.x, pose.y, pose.yaw], [1.0, 1.0, pi / 2])

from swerve_executive.kinematics import desaturate, desaturate_for_twist

assert allclose(kinematics.scale_twist(Twist(-1.5, 0.0, 2.0), max_speed=1.0).wz, 2.0 * 0.521, atol=1e-3)

states = kinematics.inverse(Twist(vx=2.0))
assert desaturate(states, max_speed=1.5)[0].speed == 1.5
half = desaturate_for_twist(states, Twist(vx=2.0), max_speed=1.5, max_linear_speed=4.0, max_angular_speed=3.0)
assert half[0].speed == 0.75

from swerve_executive.kinematics import cosine_scale, flip, interpolate

assert flip(ModuleState(1.0, pi), current_angle=2 * pi) == ModuleState(-1.0, 2 * pi)
assert allclose(cosine_scale(ModuleState(1.0, pi / 3), current_angle=0.0).speed, 0.5)
assert interpolate([ModuleState(1.0, 0.0)], [ModuleState(2.0, 1.0)], 0.25) == (ModuleState(1.25, 0.25),)

from swerve_executive.kinematics import Acceleration

spinning = kinematics.inverse_acceleration(Acceleration(alpha=3.0), wz=2.0)
assert allclose(spinning[0].acceleration, 1.5)  # at 0.3 m: 0.9 along the circle and 1.2 inward
assert allclose(kinematics.forward_acceleration(spinning).alpha, 3.0)

speeds, angles = kinematics.inverse_batch([[0.0, 1.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 2.0]])
assert allclose(speeds[:, 0], [1.0, 0.0, 0.6]) and allclose(angles[1], pi / 2)
twists, residuals = kinematics.forward_batch(speeds, angles)
assert twists.shape == (3, 3) and allclose(residuals, 0.0)

from swerve_executive import load_config
from swerve_executive.kinematics import JointKinematics

swerve = JointKinematics(load_config("config/swerve.yaml"))
steering, wheels = swerve.inverse(Twist(vx=-0.3), steering_positions=[0.0] * 4)
assert allclose(steering, 0.0) and allclose(wheels, -0.3 / 0.075)

differential = JointKinematics(load_config("config/differential.yaml"))
twist = differential.forward(*differential.inverse(Twist(0.3, 0.3, 0.0), [0.0, 0.0]))
assert allclose([twist.vx, twist.vy, twist.wz], [0.3, 0.0, 0.0])

assert Twist(vx=1.0).to_dict() == {"vx": 1.0, "vy": 0.0, "wz": 0.0}
assert Twist.from_dict({"wz": 2}) == Twist(wz=2.0)

from swerve_executive.kinematics import discretize, from_field, to_field

facing_left = from_field(Twist(vx=1.0), yaw=pi / 2)
assert allclose([facing_left.vy, to_field(facing_left, yaw=pi / 2).vx], [-1.0, 1.0])
assert discretize(Twist(vx=1.0, wz=2.0), dt=0.02).vy < 0.0  # aims right, as the spin bends the path left
