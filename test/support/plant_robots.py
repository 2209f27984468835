"""The bundled robots, and variations on them."""

from swerve_executive.files.config import find_config, load_config


def bundled(name, changes=()):
    return load_config(find_config(name)).with_parameters(dict(changes))


def swerve(changes=()):
    return load_config(find_config("swerve")).with_parameters(dict(changes))


def differential(changes=()):
    return load_config(find_config("differential")).with_parameters(dict(changes))


def each_module(key, value):
    return {f"module.{module.name}.{key}": value for module in swerve().modules}


def twins():
    """Two steering joints, at x = ±0.3, each with a wheel 0.05 m to either side."""
    changes = {}
    for end in ("front", "rear"):
        for side, offset in (("left", 0.05), ("right", -0.05)):
            own = {"y": 0.0, "steering_joint": end, "wheel_offset": offset}
            changes |= {f"module.{end}_{side}.{key}": value for key, value in own.items()}
    return swerve(changes)
