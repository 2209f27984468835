"""Making recordings, and editing them as time and other releases would."""

import gzip
import json
import math

from swerve_executive.files.config import find_config, load_config
from swerve_executive.files.recording.entries import Call
from swerve_executive.files.recording.folder import parts_in
from swerve_executive.files.recording.reader import Recording
from swerve_executive.model.commands import Align, Drive, MoveModules, Park
from swerve_executive.model.values import ImuSample, ModuleState, Pose, Twist
from swerve_executive.simulation.plant import LAGGING, JointPlant


def robot(name="swerve", **changes):
    """A bundled robot; in the changes' names, `__` stands for a dot."""
    return load_config(find_config(name)).with_parameters({k.replace("__", "."): v for k, v in changes.items()})


class Driver:
    """Drives an executive on a lagging plant, and keeps its outputs."""

    def __init__(self, executive):
        self.executive, self.plant, self.outputs = executive, JointPlant(executive.config, LAGGING), []

    @property
    def now(self):
        return len(self.outputs) / self.executive.config.rate

    def hold(self, command, seconds, joints=True, gyro=False):
        for _ in range(round(seconds * self.executive.config.rate)):
            if command is not None:
                self.executive.command(command, self.now)
            imu = ImuSample(self.now, self.plant.twist.wz, (0.0, 0.0, 0.0, 1.0)) if gyro else None
            output = self.executive.tick(self.now, self.plant.sample(self.now) if joints else None, imu)
            self.plant.step(output.steering_positions, output.wheel_velocities)
            self.outputs.append(output)


def every_call(executive):
    """Thirteen seconds with each kind of call and of command. Returns the outputs."""
    driver = Driver(executive)
    driver.hold(Twist(0.0, 0.5, 0.0), 2)
    executive.reconfigure(executive.config.with_parameters({"body.max_linear_speed": 0.25}))
    driver.hold(Drive(Twist(0.4, 0.0, 0.5), (0.1, -0.2), field_relative=True), 1, gyro=True)
    driver.hold(Twist(math.nan, math.inf, 0.0), 1)
    executive.set_pose(Pose(10.0, -3.0, 1.0))
    driver.hold(Park(), 1)
    driver.hold(Align(Twist(0.0, 0.0, 1.0)), 1)
    driver.hold(MoveModules([ModuleState(0.1, 0.2)] * 4, "linear"), 1)
    executive.emergency_stop()
    driver.hold("forward", 1)
    executive.reset()
    driver.hold(Twist(), 1)
    executive.rejoin()
    driver.hold(Twist(0.2, 0.0, 0.0), 2)
    driver.hold(Twist(0.2, 0.0, 0.0), 1, joints=False)
    driver.hold(None, 1)
    return driver.outputs


def outputs_in(*paths):
    return [entry.output for entry in Recording(paths).entries() if isinstance(entry, Call) and entry.output]


def edit(folder, change):
    """Call `change` with each part's entries, of which the first is its header, and store what it leaves."""
    for part in parts_in(folder):
        entries = [json.loads(line) for line in gzip.decompress(part.read_bytes()).splitlines()]
        change(entries)
        part.write_bytes(gzip.compress("".join(json.dumps(entry) + "\n" for entry in entries).encode(), 1))
