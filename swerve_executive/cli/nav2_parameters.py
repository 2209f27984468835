"""Works out Nav2's parameters for a robot: its limits, its footprint, its frames and the size of its local costmap.

The speeds and accelerations are found by driving the robot on the ideal plant, so every limit in its file counts.
docs/ros_nav2_controller.md gives the reason for each setting.
"""

from __future__ import annotations

import json
import math
from typing import Any

import yaml

from swerve_executive.model.config import Config
from swerve_executive.model.errors import InputError
from swerve_executive.simulation.abilities import Ability, abilities
from swerve_executive.simulation.turning import tightest_turn

Parameters = dict[str, Any]

_TIME_STEPS, _MODEL_DT = 56, 0.05  # MPPI looks this many steps ahead, each of so many seconds
_FORWARD, _SIDEWAYS = 0.8, 0.6  # Nav2 limits each axis alone; these shares of a limit together reach it exactly
_LEAD = 3.0  # times the robot's accelerations: MPPI ramps from the measured speed, which lags, and the node ramps too
_NOISE = 0.4  # of the top speed, as in Nav2's own settings; with less, MPPI never samples the top speed
_INFLATION = 0.3  # m beyond the robot's furthest corner
_CRITICS = ("Constraint", "Cost", "Goal", "GoalAngle", "PathAlign", "PathFollow", "PathAngle")
_OTHER_SENDERS = ("behavior_server", "collision_monitor", "docking_server")


def nav2_parameters(config: Config) -> Parameters:
    """Return what must change in Nav2's parameter file for this robot. Raises `InputError`."""
    model, limits = _motion(config)
    radius, base = outline_radius(config), config.node.base_frame_id
    top_speed = math.hypot(limits["vx_max"], limits["vy_max"])
    horizon = math.ceil(10 * top_speed * _TIME_STEPS * _MODEL_DT) / 10
    side = math.ceil(2 * (horizon + radius))
    outline = json.dumps([[corner.real, corner.imag] for corner in config.footprint])
    costmap = {
        "robot_base_frame": base,
        **({"footprint": outline} if config.footprint else {"footprint": "[]", "robot_radius": radius}),
        "inflation_layer": {"inflation_radius": round(radius + _INFLATION, 2)},
    }
    sight: Parameters = {
        "scan": {"obstacle_max_range": round(horizon + radius, 2), "raytrace_max_range": side / 2 + 0.5}
    }
    turning = {"min_turning_r": math.ceil(100 * tightest_turn(config.modules)) / 100} if model == "Ackermann" else {}
    controller = {
        "plugin": "nav2_mppi_controller::MPPIController",
        "motion_model": model,
        model: {"plugin": f"mppi::{model}MotionModel", **turning},
        **({"AckermannConstraints": turning} if turning else {}),
        **limits,
        **{f"{axis}_std": round(_NOISE * limits[f"{axis}_max"], 2) for axis in ("vx", "vy") if limits[f"{axis}_max"]},
        "time_steps": _TIME_STEPS,
        "model_dt": _MODEL_DT,
        "prune_distance": horizon,
        "critics": [f"{name}Critic" for name in _CRITICS],
        "CostCritic": {"consider_footprint": bool(config.footprint)},
    }
    stamped = {"enable_stamped_cmd_vel": config.node.use_stamped_vel}
    nodes: dict[str, Parameters] = {
        "amcl": {
            "base_frame_id": base,
            "robot_model_type": f"nav2_amcl::{'Omni' if model == 'Omni' else 'Differential'}MotionModel",
        },
        "bt_navigator": {"robot_base_frame": base},
        "controller_server": {
            **stamped,
            "min_y_velocity_threshold": 0.001,
            "progress_checker": {"plugin": "nav2_controller::PoseProgressChecker"},
            "PathHandler": {"prune_distance": horizon},
            "FollowPath": controller,
        },
        "velocity_smoother": stamped | _smoother(config, limits),
        **{name: dict(stamped) for name in _OTHER_SENDERS},
    }
    nodes["behavior_server"]["robot_base_frame"] = nodes["collision_monitor"]["base_frame_id"] = base
    nodes["docking_server"]["base_frame"] = base
    if (sources := config.obstacles.sources) and "scan" not in sources:  # Nav2's own settings read the topic scan
        topic = f"/{sources[0].lstrip('/')}"
        nodes["amcl"]["scan_topic"], nodes["collision_monitor"]["scan"] = topic, {"topic": topic}
        sight["scan"]["topic"] = topic
    return {name: {"ros__parameters": values} for name, values in nodes.items()} | {
        name: {name: {"ros__parameters": costmap | own}}
        for name, own in (
            ("local_costmap", {"width": side, "height": side, "voxel_layer": sight}),
            ("global_costmap", {"obstacle_layer": sight}),
        )
    }


def outline_radius(config: Config) -> float:
    """Return the distance to the footprint's furthest corner, or else to that of a box round the wheels."""
    box = (
        complex(abs(each.x), abs(each.y)) + (1 + 1j) * (abs(each.wheel_offset) + each.wheel.radius)
        for each in config.modules
    )
    return math.ceil(20 * max(map(abs, config.footprint or box))) / 20


def merged(stock: Parameters, changes: Parameters) -> Parameters:
    """Return Nav2's parameters with the changes in place of theirs."""
    return stock | {
        key: merged(stock[key], value) if isinstance(value, dict) and isinstance(stock.get(key), dict) else value
        for key, value in changes.items()
    }


def as_yaml(parameters: Parameters) -> str:
    """ROS reads no YAML aliases, so the trip through JSON leaves no value that two keys share."""
    return str(yaml.safe_dump(json.loads(json.dumps(parameters)), sort_keys=False, default_flow_style=None, width=120))


def _motion(config: Config) -> tuple[str, dict[str, float]]:
    """Return MPPI's motion model, and its limits."""
    found = dict(abilities(config))
    able = {name: can for name, can in found.items() if isinstance(can, Ability)}
    if "forward" not in able:
        raise InputError(f"Nav2 cannot drive a robot that has no forward motion: {found['forward']}")
    forward, spin, is_omni = able["forward"], able.get("spin"), {"sideways", "spin"} <= able.keys()
    speed = min(can.speed for can in able.values() if can.unit == "m") if is_omni else forward.speed
    acceleration = min(forward.speed / max(forward.start, forward.stop.seconds), config.body.max_linear_acceleration)
    radius = tightest_turn(config.modules)
    turn_rate = spin.speed if spin else min(speed / radius if radius else 0.0, config.body.max_angular_speed)
    turn_acceleration = turn_rate / (spin or forward).stop.seconds
    along, across = (_FORWARD, _SIDEWAYS) if is_omni else (1.0, 0.0)
    limits = {
        "vx_max": along * speed,
        "vy_max": across * speed,
        "wz_max": turn_rate,
        "ax_max": _LEAD * along * acceleration,
        "ay_max": _LEAD * across * acceleration,
        "az_max": _LEAD * min(turn_acceleration, config.body.max_angular_acceleration),
    }
    limits = {name: math.floor(100 * value) / 100 for name, value in limits.items()}
    limits |= {f"{name}_min": 0.0 - limits[f"{name}_max"] for name in ("vx", "ax", "ay")}
    return "Omni" if is_omni else "DiffDrive" if spin else "Ackermann", limits


def _smoother(config: Config, limits: dict[str, float]) -> Parameters:
    speeds = [limits[name] for name in ("vx_max", "vy_max", "wz_max")]
    accelerations = [limits[name] for name in ("ax_max", "ay_max", "az_max")]
    return {
        "feedback": "OPEN_LOOP",
        "velocity_timeout": round(0.8 * min(config.command_timeout, 1.0), 3),
        "scale_velocities": True,
        "deadband_velocity": [0.0, 0.0, 0.0],
        "max_velocity": speeds,
        "min_velocity": [0.0 - speed for speed in speeds],
        "max_accel": accelerations,
        "max_decel": [0.0 - acceleration for acceleration in accelerations],
    }
