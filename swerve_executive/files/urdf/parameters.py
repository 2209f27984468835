"""Writes the parameter file that `swerve-executive from-urdf` prints."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

from swerve_executive.files.text import blaming
from swerve_executive.files.urdf.body import mass_values, suspension_values
from swerve_executive.files.urdf.control import missing_states
from swerve_executive.files.urdf.defects import trail_warning
from swerve_executive.files.urdf.description import Urdf, listed
from swerve_executive.files.urdf.drive import Drive, find_drive
from swerve_executive.files.urdf.footprint import footprint_value
from swerve_executive.files.urdf.limits import cautious, limit_warnings, limits
from swerve_executive.files.urdf.radii import radii
from swerve_executive.files.urdf.wheel import Wheel
from swerve_executive.files.urdf.yaml_text import Value, file_text, rounded
from swerve_executive.model.config import Config, build_config
from swerve_executive.model.errors import InputError
from swerve_executive.model.parameter import parameters_of
from swerve_executive.model.settings import robot
from swerve_executive.model.tree import TreeNode


def parameter_file(
    urdf: Urdf, base_link: str | None = None, wheel_radius: float | None = None, warn: Callable[[str], object] = str
) -> str:
    """A parameter file for the robot, which `load_config` accepts. Raises `InputError`, naming the joint.

    `warn` hears each warning that stands at the file's top.
    """
    if wheel_radius is not None:
        parameters_of(robot.Wheel)["radius"].check("--wheel-radius", wheel_radius)
    drive = find_drive(urdf, base_link, wheel_radius)
    names = _names(drive.wheels)
    with blaming(urdf.source):
        sizes = radii(drive.wheels, wheel_radius)
        values = _values(drive, names, [_radius(*pair, wheel_radius) for pair in zip(drive.wheels, sizes)])
        with blaming("is it in metres? It makes a parameter that is out of bounds"):
            warnings = list(_warnings(urdf, drive, _config(values)))
    floor = fmean(wheel.height - size for wheel, size in zip(drive.wheels, sizes))
    try:
        warnings += _add(values, mass_values(drive, floor), "body.centre_of_mass")
    except InputError as error:
        warnings.append(f"the mass is left out: {error}")
    warnings += _add(values, {"body.footprint": footprint_value(drive, sizes)})
    suspension, notes = suspension_values(drive, names, floor)
    warnings += _add(values, suspension)
    for warning in warnings:
        warn(warning)
    return file_text([*_notes(urdf, drive), *notes, *(f"WARNING: {warning}." for warning in warnings)], values)


def _config(values: Mapping[str, Value]) -> Config:
    return build_config({key: entry.value for key, entry in values.items() if entry.active}, TreeNode("", "unused"))


def _add(values: dict[str, Value], more: Mapping[str, Value], suspect: str = "") -> list[str]:
    """Add what the robot can drive without. What would be refused, `suspect` first, becomes a comment and a warning."""
    values.update(more)
    warnings = []
    for keys in ([suspect] if suspect in more else [], list(more)):
        try:
            _config(values)
        except InputError as error:
            values.update((key, values[key]._replace(active=False)) for key in keys)
            warnings = [f"{listed(keys, 3)} commented out, because {error}"]
    return warnings


def _radius(wheel: Wheel, radius: float, given: float | None) -> Value:
    return Value(rounded(radius), "m; from --wheel-radius" if radius == given else f"m; the {wheel.radius_from}")


def _values(drive: Drive, names: list[str], radii: Sequence[Value]) -> dict[str, Value]:
    """The geometry and the limits, by dotted name. A limit that most modules share is written once."""
    owns = [limits(wheel, radius) for wheel, radius in zip(drive.wheels, radii)]
    steered = [own for own in owns if "steering.max_rate" in own]
    shared = {
        key: Counter(own[key] for own in owns if key in own).most_common(1)[0][0]
        for key in sorted(dict.fromkeys(key for own in owns for key in own), key=lambda key: key.split(".")[0])
        if key.startswith("wheel.") or all(key in own for own in steered)
    }
    values = {"base_frame_id": Value(drive.odometry_frame), "modules": Value(names)}
    for name, wheel, own in zip(names, drive.wheels, owns):
        entries = {key: Value(value) for key, value in _geometry(wheel).items()}
        entries.update((key, entry) for key, entry in own.items() if entry != shared.get(key))
        values.update((f"module.{name}.{key}", entry) for key, entry in entries.items())
    values.update(shared)
    if min(own["wheel.max_speed"].value for own in owns if "wheel.max_speed" in own) > 1.0:
        values["body.max_linear_speed"] = cautious(1.0, "m/s")
    values["body.max_linear_acceleration"] = cautious(1.0, "m/s^2")
    values["body.max_angular_speed"] = cautious(1.5, "rad/s")
    return values


def _geometry(wheel: Wheel) -> dict[str, Any]:
    geometry: dict[str, Any] = {"x": rounded(wheel.x), "y": rounded(wheel.y)}
    if wheel.steering:
        geometry["steering_joint"] = wheel.steering_joint
        geometry |= {"steering_zero": rounded(wheel.steering_zero), "steering_sign": wheel.steering_sign}
    if wheel.driven:
        geometry |= {"wheel_joint": wheel.wheel_joint, "wheel_sign": wheel.wheel_sign}
    if wheel.steering:
        geometry["wheel_offset"] = rounded(wheel.offset)
    return geometry


def _names(wheels: Sequence[Wheel]) -> list[str]:
    """Names by place, such as front_left; numbered where two share one."""

    def third(value: float, values: Sequence[float], low: str, high: str) -> str:
        middle, margin = (min(values) + max(values)) / 2, max((max(values) - min(values)) / 6, 0.005)
        return low if value < middle - margin else high if value > middle + margin else ""

    xs, ys = [wheel.x for wheel in wheels], [wheel.y for wheel in wheels]
    places = [
        "_".join(filter(None, (third(wheel.x, xs, "rear", "front"), third(wheel.y, ys, "right", "left")))) or "centre"
        for wheel in wheels
    ]
    return [f"{p}_{places[: i + 1].count(p)}" if places.count(p) > 1 else p for i, p in enumerate(places)]


def _warnings(urdf: Urdf, drive: Drive, config: Config) -> Iterator[str]:
    joints: dict[str, dict[str, None]] = defaultdict(dict)
    for wheel, module in zip(drive.wheels, config.modules):
        if wheel.trails:
            yield trail_warning(wheel, module.steering.max_rate)
        for joint, sentence in limit_warnings(wheel, module.wheel.radius):
            joints[sentence][joint] = None
    yield from (sentence.format(listed(names)) for sentence, names in joints.items())
    yield from missing_states(urdf.robot, config)


def _notes(urdf: Urdf, drive: Drive) -> Iterator[str]:
    source = "".join(letter if letter.isprintable() else "?" for letter in urdf.source)
    yield f"Made by swerve-executive from-urdf, from {source}. Positions are in {drive.odometry_frame}."
    yield "Each value marked CAUTIOUS is not from the URDF: replace it with what the hardware can do."
    fixed = [wheel for wheel in drive.wheels if not wheel.steering]
    if any(wheel.steering and wheel.driven for wheel in drive.wheels):
        yield "If gearing turns a wheel with its steering, add wheel.coupling_ratio."
    if 0 < len(fixed) < len(drive.wheels):
        yield f"No joint steers {listed(wheel.wheel_joint for wheel in fixed)}, so the robot cannot move sideways."
    if fixed and abs(fixed[0].x) > 1e-3:
        yield f"The axle is at x = {fixed[0].x:.3g}, so {drive.odometry_frame} swings sideways in a turn."
    yield from drive.notes
    if drive.odometry_frame != urdf.root:
        yield (
            f"{drive.odometry_frame} is not the root link, and tf gives a frame one parent: "
            f"set enable_odom_tf to false, or use --base-link {urdf.root}."
        )
    yield from _notes_on_motors(urdf, drive.wheels, mixed=0 < len(fixed) < len(drive.wheels))


def _notes_on_motors(urdf: Urdf, wheels: Sequence[Wheel], mixed: bool) -> Iterator[str]:
    for wheel in wheels:
        if len(wheel.members) > 1:
            names = listed(part.wheel_joint for part in wheel.members)
            yield f"{names} follow one joint, so they are one module at their middle."
    if free := [wheel.wheel_joint for wheel in wheels if not wheel.driven and not wheel.members]:
        yield f"No <ros2_control> or <transmission> drives the wheel of {listed(free)}, so it rolls freely."
    joints = dict.fromkeys(joint.name for wheel in wheels for joint in wheel.motor_joints)
    unpowered = [name for name in joints if name not in urdf.motors]
    if 0 < len(unpowered) < len(joints):
        yield f"No <ros2_control> or <transmission> drives {listed(unpowered)}; each needs a motor."
    if mixed and not any(wheel.driven_joint in urdf.motors for wheel in wheels):
        yield "The URDF does not say which wheels have motors: remove the wheel_joint of each that rolls freely."
