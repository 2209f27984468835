"""URDFs written from a known truth, and forward kinematics that share no code with the product."""

import math
import random
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

import numpy as np

from swerve_executive.files.config import load_config
from swerve_executive.files.urdf import parameter_file, parse_urdf

PUBLIC_ROBOTS = ["zinger", "testamr7", "ffw_sg2", "mpo_700", "pr2", "turtlebot3"]
X, Y, Z = np.eye(3)


def turn(axis, angle):
    """Rodrigues' rotation matrix."""
    cross = np.cross(np.eye(3), np.array(axis) / np.linalg.norm(axis))
    return np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross


def pose(place=(0, 0, 0), rotation=None):
    matrix = np.eye(4)
    matrix[:3, 3] = place
    if rotation is not None:
        matrix[:3, :3] = rotation
    return matrix


def _words(values):
    return " ".join(repr(float(value)) for value in values)


def _origin(matrix):
    yaw = math.atan2(matrix[1, 0], matrix[0, 0])
    rest = turn(Z, -yaw) @ matrix[:3, :3]  # which stays exact at a pitch of ±90°
    rpy = (math.atan2(-rest[1, 2], rest[1, 1]), math.atan2(-rest[2, 0], rest[0, 0]), yaw)
    return f'<origin xyz="{_words(matrix[:3, 3])}" rpy="{_words(rpy)}"/>'


@dataclass
class Truth:
    """One wheel as it was built."""

    wheel_joint: str
    steering_joint: str
    x: float
    y: float
    steering_zero: float
    steering_sign: float
    wheel_sign: float
    wheel_offset: float
    radius: float
    stops: tuple


class Builder:
    """Takes every place and axis in the frame of base_link, on the floor.

    With `chance`, it disguises them: links are turned any way, hang from chains of fixed joints, and are shuffled.
    """

    def __init__(self, chance=None):
        self.chance = chance
        self.poses = {"base_link": np.eye(4)}
        self.parts = ['<link name="base_link"/>']
        self.wheels = []

    def joint(self, name, kind, parent, place, axis=X, limit=None, shape="", more=""):
        """Add a joint and its link, `name`_link. `limit` is (lower, upper, velocity); `shape` comes from `tyre`."""
        while self.chance and self.chance.random() < 0.25:
            anywhere = [self.chance.uniform(-1, 1) for _ in range(3)]
            parent = self._add(f"bracket{len(self.parts)}", "fixed", parent, anywhere, X, None, "", "")
        return self._add(name, kind, parent, place, axis, limit, shape, more)

    def _add(self, name, kind, parent, place, axis, limit, shape, more):
        link = f"{name}_link"
        frame = self.poses[link] = pose(place, self._rotation())
        bounds = '<limit effort="9" lower="{}" upper="{}" velocity="{}"/>'.format(*limit) if limit else ""
        self.parts += [
            f"<link name={quoteattr(link)}>{shape(np.linalg.inv(frame)) if shape else ''}</link>",
            f'<joint name={quoteattr(name)} type="{kind}"><parent link={quoteattr(parent)}/>'
            f"<child link={quoteattr(link)}/>{_origin(np.linalg.inv(self.poses[parent]) @ frame)}"
            f'<axis xyz="{_words(frame[:3, :3].T @ axis)}"/>{bounds}{more}</joint>',
        ]
        return link

    def _rotation(self):
        if not self.chance:
            return np.eye(3)
        quarters = self.chance.random() < 0.5
        a, b, c = (self.chance.randrange(4) * math.pi / 2 if quarters else self.chance.uniform(-4, 4) for _ in range(3))
        return turn(Z, a) @ turn(Y, b) @ turn(X, c)

    def module(
        self, name, x, y, *, radius=0.1, zero=0.0, steering_sign=1, wheel_signs=(1, 1), offsets=(0.0,), trail=0.0,
        steers=True, stops=None, velocity=None, shape="cylinder", parent="base_link", sprung=False, hub=0.0,
        lift=0.0, driven=True, steering_more="", wheel_more="",
    ):  # fmt: skip
        """Add a module. `hub` moves each wheel's joint along its axle, away from the tyre."""
        ahead, left = turn(Z, zero) @ X, turn(Z, zero) @ Y
        steering = f"{name}_steer" if steers else ""
        if steers:
            kind, limit = ("revolute", (*stops, 5.0)) if stops else ("continuous", None)
            place = (x, y, 2.5 * radius + lift)
            parent = self.joint(steering, kind, parent, place, steering_sign * Z, limit, more=steering_more)
        if sprung:
            parent = self.joint(f"{name}_spring", "prismatic", parent, (x, y, 2 * radius), Z, (-0.02, 0.02, 1))
        for index, (offset, sign) in enumerate(zip(offsets, wheel_signs)):
            wheel = f"{name}_wheel{index or ''}"
            centre = np.array([x, y, radius + lift]) + offset * left + trail * ahead
            limit = (0, 0, velocity) if velocity else None
            self.joint(
                wheel,
                "continuous",
                parent,
                centre + hub * left,
                sign * left,
                limit,
                tyre(shape, radius, centre, left),
                wheel_more,
            )
            if driven:
                ends = stops or (-math.inf, math.inf)
                self.wheels.append(Truth(wheel, steering, x, y, zero, steering_sign, sign, offset, radius, ends))
        return self

    def corners(self, x=0.3, y=0.2, **options):
        for name, ahead, left in (("fl", 1, 1), ("fr", 1, -1), ("rl", -1, 1), ("rr", -1, -1)):
            self.module(name, ahead * x, left * y, **options)
        return self

    def axle(self, y=0.2, x=0.0, name="", **options):
        return self.module(f"{name}l", x, y, steers=False, **options).module(f"{name}r", x, -y, steers=False, **options)

    def control(self, *only, states=("position", "velocity")):
        """List these joints, or else all of the driven ones, in <ros2_control>."""
        names = only or dict.fromkeys(
            name for wheel in self.wheels for name in (wheel.steering_joint, wheel.wheel_joint) if name
        )
        sensed = "".join(f'<state_interface name="{state}"/>' for state in states)
        joints = "".join(f'<joint name="{name}"><command_interface name="velocity"/>{sensed}</joint>' for name in names)
        self.parts.append(f'<ros2_control name="base" type="system">{joints}</ros2_control>')
        return self

    def text(self):
        parts = self.chance.sample(self.parts, len(self.parts)) if self.chance else self.parts
        return "\n".join(['<?xml version="1.0"?>', '<robot name="test">', *parts, "</robot>", ""])


def tyre(kind, radius, centre, axle, role="collision"):
    """A shape for `Builder.joint`: a cylinder along `axle`, a sphere or a mesh."""
    size = 'filename="wheel.stl"' if kind == "mesh" else f'radius="{radius}"' + ' length="0.04"' * (kind == "cylinder")
    across = np.cross(axle, Z) if abs(axle[2]) < 0.9 else X
    frame = pose(centre, np.column_stack([across, np.cross(axle, across), axle]))
    return lambda to_link: f"<{role}>{_origin(to_link @ frame)}<geometry><{kind} {size}/></geometry></{role}>"


def random_robot(seed, hubs=True):
    """A disguised swerve or differential drive, with casters, suspension, arms and sensors.

    With `hubs`, a wheel's joint may lie beside its tyre.
    """
    chance = random.Random(seed)
    robot, pick, between = Builder(chance), chance.choice, chance.uniform
    size, shape = between(0.15, 0.9), pick(["cylinder", "cylinder", "sphere", "mesh"])
    radius = size * between(0.1, 0.3)
    hub = pick([0.0, 0.03]) if hubs and shape != "mesh" else 0.0
    common = {"shape": shape, "velocity": pick([None, 40.0]), "hub": hub}
    if chance.random() < 0.2:
        x = pick([0.0, size / 3])
        for name, y in (("left", size), ("right", -size)):
            sign = [pick([1, -1])]
            robot.module(name, x, y, radius=radius, steers=False, wheel_signs=sign, sprung=pick([0, 0, 1]), **common)
    else:
        count, start = pick([2, 3, 4, 4, 4, 6, 8]), between(0, 7)
        for index in range(count):
            x, y, _ = turn(Z, start + math.tau * index / count) @ X * size * between(0.8, 1.2)
            robot.module(
                f"m{index}", x, y,
                radius=radius * (1.0 if shape == "mesh" else pick([1.0, 1.0, 1.3])),
                zero=pick([0.0, math.pi / 2, between(-1.57, 1.57)]),
                steering_sign=pick([1, -1]),
                wheel_signs=(pick([1, -1]), pick([1, -1])),
                offsets=pick([(0.0,), (between(-0.5, 0.5) * radius,), (radius / 2, -radius / 2)]),
                stops=pick([None, None, (-between(1.6, 7), between(1.6, 7))]),
                parent=_suspension(robot, f"m{index}", x, y, radius),
                sprung=chance.random() < 0.15,
                **common,
            )  # fmt: skip
    listed = chance.random() < 0.4
    if listed:
        robot.control()
    for index in range(pick([0, 0, 1, 2, 4])):
        x, y, _ = turn(Z, between(0, 7)) @ X * size * 1.5
        small = radius * between(0.3, 1.0 if listed else 0.8)
        look = pick(["cylinder", "sphere", "mesh"])
        robot.module(
            f"caster{index}", x, y, radius=small, zero=between(-3, 3), trail=-small / 2, shape=look, driven=False
        )
    _clutter(robot, size, radius)
    return robot


def _suspension(robot, name, x, y, radius):
    kind = robot.chance.choice([None, None, None, "prismatic", "revolute"])
    if not kind:
        return "base_link"
    axis = Z if kind == "prismatic" else Y
    return robot.joint(f"{name}_rocker", kind, "base_link", (x / 2, y, 3 * radius), axis, (-0.1, 0.1, 1))


def _clutter(robot, size, radius):
    """Things that look like modules: pan-tilt heads, spinning sensors, and arms that may hang to the floor."""
    pick, between = robot.chance.choice, robot.chance.uniform
    top = radius * between(4, 10)
    for index in range(pick([0, 1, 2])):
        place = np.array([between(-size, size), between(-size, size), top])
        pan = robot.joint(f"wheel_pan{index}", "continuous", "base_link", place, Z)
        look = tyre(pick(["cylinder", "mesh"]), radius, place, Y)
        robot.joint(f"wheel_tilt{index}", pick(["continuous", "revolute"]), pan, place, Y, (-1, 1, 1), look)
    if pick([0, 1]):
        robot.joint(
            "lidar", "continuous", "base_link", (0, 0, radius), Z, shape=tyre("cylinder", radius, Z * radius, Z)
        )
    for arm in range(pick([0, 1, 2])):
        link = "base_link"
        for index, axis in enumerate([Z, Y, Y, pick([X, Y, Z]), pick([X, Y, Z]), pick([X, Y])]):
            place = (between(-size, size), between(-size, size), between(-0.2, 1.5))
            link = robot.joint(f"arm{arm}_{index}", pick(["continuous", "revolute"]), link, place, axis, (-3, 3, 1))


class Mechanism:
    """Forward kinematics of a URDF's text."""

    def __init__(self, text, base="base_link"):
        self.base = base
        self.joints = {joint.get("name"): joint for joint in ElementTree.fromstring(text).findall("joint")}
        self.above = {joint.find("child").get("link"): joint for joint in self.joints.values()}

    def _from_root(self, link, positions):
        joint = self.above.get(link)
        if joint is None:
            return np.eye(4)
        roll, pitch, yaw = _triple(joint, "origin", "rpy")
        origin = pose(_triple(joint, "origin", "xyz"), turn(Z, yaw) @ turn(Y, pitch) @ turn(X, roll))
        if joint.get("name") in positions:
            origin = origin @ pose(rotation=turn(_triple(joint, "axis", "xyz", "1 0 0"), positions[joint.get("name")]))
        return self._from_root(joint.find("parent").get("link"), positions) @ origin

    def wheel_pose(self, wheel_joint, positions):
        link = self.joints[wheel_joint].find("child").get("link")
        return np.linalg.inv(self._from_root(self.base, {})) @ self._from_root(link, positions)

    def slip(self, wheel_joint, radius, positions, velocities, twist):
        """m/s over the floor of the point of the tyre that is below its joint, at these joint values by name."""
        step = 1e-6
        now = self.wheel_pose(wheel_joint, positions)
        soon = self.wheel_pose(wheel_joint, {name: positions[name] + step * velocities[name] for name in positions})
        contact = now[:, 3] - (0, 0, radius, 0)
        dx, dy = (soon @ np.linalg.solve(now, contact) - contact)[:2] / step
        vx, vy, wz = twist
        return math.hypot(vx - wz * contact[1] + dx, vy + wz * contact[0] + dy)


def _triple(joint, tag, key, default="0 0 0"):
    element = joint.find(tag)
    return [float(word) for word in (default if element is None else element.get(key, default)).split()]


def configure(text, folder, **options):
    """The configuration that `from-urdf` makes of a URDF's text, by way of a real file."""
    path = folder / "robot.yaml"
    path.write_text(parameter_file(parse_urdf(text, "robot.urdf"), **options), encoding="utf-8")
    return load_config(path)


def public_robot(field, name):
    """The text of a third-party URDF, and the options that `from-urdf` needs for it."""
    options = {"wheel_radius": 0.0825} if name == "ffw_sg2" else {}
    return (field / "urdf" / f"{name}.urdf").read_text(encoding="utf-8"), options
