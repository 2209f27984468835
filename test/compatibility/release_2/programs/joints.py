# The example of docs/joints.md in release 2, without its check that a lag which is not configured drags the tyres.
# ruff: noqa: E402, I001
from swerve_executive import Executive, Twist, load_config
from swerve_executive.testing import Imperfections, JointPlant


def dragged(config):
    executive, plant = Executive(config), JointPlant(config, Imperfections(steering_lag=0.2, wheel_lag=0.03))
    for tick in range(300):
        now = tick / config.rate
        executive.command(Twist(0.6, 0.0, 0.0 if now < 1.0 else 1.2), now)
        plant.follow(executive.tick(now, plant.sample(now)))
    return plant.slip  # m


robot = load_config("config/swerve.yaml")
assert dragged(robot.with_parameters({"steering.lag": 0.2, "wheel.lag": 0.03})) < 0.001
