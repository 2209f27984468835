# The examples of docs/paths.md in release 2.
# ruff: noqa: E402, I001
from swerve_executive import Executive, FollowPath, GoTo, Pose, load_config
from swerve_executive.simulation.plant import JointPlant

config = load_config("config/swerve.yaml")
executive, robot, now = Executive(config), JointPlant(config), 0.0

for task in (GoTo(Pose(0.5, 0.2, 0.3)), FollowPath([Pose(1.0, 0.2, 0.3), Pose(1.0, 0.6, 0.0)], speed=0.5)):
    executive.command(task, now)  # once: a task does not time out
    while (output := executive.tick(now, robot.sample(now))).task == "running":
        robot.follow(output)
        now += 1 / config.rate
    assert output.task == "done", output.reason
