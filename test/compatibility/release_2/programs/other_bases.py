# The example of docs/other_bases.md in release 2, without its check of a reason's wording.
# ruff: noqa: E402, I001
from swerve_executive import Executive, Twist, load_config
from swerve_executive.testing import JointPlant

config = load_config("config/car.yaml")
executive, plant = Executive(config), JointPlant(config)
for tick in range(150):
    now = tick / config.rate
    executive.command(Twist(vx=0.8, wz=2.0), now)
    plant.follow(output := executive.tick(now, plant.sample(now)))
assert round(plant.twist.vx, 3) == 0.8
