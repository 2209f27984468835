"""Robots with a mass or a suspension, made from the bundled one. Its wheels are at (±0.3, ±0.22)."""

from support.plant_robots import swerve

TALL = {"body.mass": 100.0, "body.yaw_inertia": 8.0, "body.centre_of_mass": [0.0, 0.0, 1.0]}
LIVELY = {
    "wheel.max_speed": 3.0,
    "wheel.max_acceleration": 8.0,
    "body.max_linear_speed": 2.0,
    "body.max_linear_acceleration": 1.5,
    "body.max_angular_speed": 3.0,
    "body.emergency_linear_deceleration": 6.0,
}
"""Limits that suit the robot when it is empty."""


def hung(**suspensions):
    named = {f"suspension.{name}.{key}": value for name, own in suspensions.items() for key, value in own.items()}
    return {"suspensions": list(suspensions), **named}


def rocker(side, y, multiplier):
    own = {"origin": [0.0, y, 0.2], "axis": [0.0, 1.0, 0.0], "modules": [f"front_{side}", f"rear_{side}"]}
    return {"joint": "rocker", "multiplier": multiplier, **own}


ROCKERS = hung(left=rocker("left", 0.22, 1.0), right=rocker("right", -0.22, -1.0))


def rocker_and_bogie(side, y, multiplier):
    """For the bundled rover."""
    modules = [f"{end}_{side}" for end in ("front", "middle", "rear")]
    bogie = {"joint": f"{side}_bogie", "origin": [-0.175, y, 0.14], "axis": [0, 1, 0], "modules": modules[1:]}
    return {side: rocker(side, y, multiplier) | {"origin": [0.09, y, 0.25], "modules": modules}, f"{side}_bogie": bogie}


ROCKER_BOGIE = hung(**rocker_and_bogie("left", 0.27, 1.0), **rocker_and_bogie("right", -0.27, -1.0))
SPRINGS = hung(
    **{
        module.name: {
            "joint": f"{module.name}_spring",
            "type": "prismatic",
            "axis": [0, 0, 1],
            "modules": [module.name],
        }
        for module in swerve().modules
    }
)
