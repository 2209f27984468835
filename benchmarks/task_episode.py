"""One random robot through random tasks and missions, which a careless program meddles with.

The program sends a path again, shifts, trims and extends it, holds, pauses and cancels it, corrects the pose, changes
the limits and loses the joint states. Beside the checks of every `Episode`, the rules for tasks are asserted: a task
always ends, its path is driven once and whole, a hold keeps to the path, and nothing restarts a robot that has stopped.
"""

from __future__ import annotations

import cmath
import dataclasses
import math
from collections.abc import Callable

import numpy as np
from py_trees.common import Status
from py_trees.composites import Selector, Sequence

from benchmarks.episode import Episode
from swerve_executive import Executive, FollowPath, GoTo, Mission, Pose, Task, Twist
from swerve_executive.behaviours import Brake, Do, Follow, PhaseBehaviour, SendEvent, Wait, WaitFor
from swerve_executive.executive.tasks.manager import REPEAT_WINDOW
from swerve_executive.executive.tree.build import build_tree
from swerve_executive.model.imperfections import IDEAL, LAGGING
from swerve_executive.motion.path.space import PathSpace

ACTS = 3
MAX_OFF_PATH = 0.06
"""The metres by which a robot with good joints may leave a path: its tolerance, and the shifts of the path."""
MAX_OFF_PATH_WITH_POOR_JOINTS = 0.4
LIMITS = (
    ("wheel.max_acceleration", "body.max_linear_jerk", "body.max_angular_jerk"),
    ("wheel.max_speed",),
    ("steering.max_rate", "steering.max_acceleration"),
)
"""The groups of limits that the program lowers together."""


class Meddler(PhaseBehaviour):
    """A user's behaviour that holds the robot, or slows it in one of two ways, as its `mode` says."""

    mode = ""

    def update(self) -> Status:
        goal = self.view.goal
        if self.mode == "limit":
            self.limit_speed(0.15, "slow")
        if self.mode == "scale":
            return self.request(Follow(Twist(goal.vx / 2, goal.vy / 2, goal.wz / 2)), "half")
        return self.request(Brake(), "held") if self.mode == "hold" else Status.FAILURE


class TaskEpisode(Episode):
    def __init__(self, seed: int) -> None:
        self.meddler = Meddler()
        super().__init__(seed)
        self.space = PathSpace(self.chassis)
        self.is_exact = self.joints in (IDEAL, LAGGING) and not self.lateness and not self.plant.noise
        """Whether the joints are good enough for every task to be done."""
        self.track: list[complex] = []
        self.runner.observers.append(lambda tick: self.track.append(complex(*self.space.point(self.pose)[:2])))

    def make_executive(self) -> Executive:
        return Executive(self.config, Selector("root", False, [self.meddler, build_tree(self.config.tree)]))

    @property
    def pose(self) -> Pose:
        return self.last.output.odometry.pose

    @property
    def status(self) -> Task:
        return self.last.output.task

    def play(self, acts: int = ACTS) -> None:
        for act in range(acts + self.space.has_axle):
            usual = [self.path] * 4 + [self.noisy_goal, self.interrupted, self.mission]
            self.rng.choice(usual if act < acts else [self.manoeuvre])()
            self.runner.call("cancel")
            self.runner.hold(None, self._settling + 0.1)
        assert not self.runner.limits.broken, f"broke {self.runner.limits.broken}"

    def path(self) -> None:
        rng, poses, start = self.rng, self._random_path(), len(self.track)
        known = rng.choice([len(poses), len(poses), 2 * len(poses) // 3])
        frame = rng.choice(["odom", "odom", "map"])
        self.runner.call("set_frame", "map", Pose(), self.runner.now)
        self._send(poses[:known], frame)
        first = 0
        while self.status is Task.RUNNING or (known < len(poses) and self.status is Task.DONE):
            assert len(self.track) - start < self._task_patience(poses), f"never ended: {self.last.output.reason}"
            self._run(rng.uniform(0.05, 1.0))
            is_next_lap = known == len(poses) and self.runner.now - self._sent_at > 0.9 * REPEAT_WINDOW
            if self.status is Task.FAILED or (self.status is Task.DONE and is_next_lap):
                break  # by the manual, a lap that comes after such a pause is driven again
            passed = first + (self.last.output.progress.pose_index if self.last.output.progress else known - first - 1)
            act = rng.choice(["again", "shift", "trim", "extend", "cancel", "other", "other"])
            if act == "cancel" and len(self.track) - start > self._task_patience(poses) / 4:
                act = "again"  # each cancel starts the count of attempts anew, so a task out of reach could never fail
            first = passed if act == "trim" else first
            known = len(poses) if act == "extend" or self.status is Task.DONE else known
            if act == "cancel" and self.status is Task.RUNNING:
                rng.choice([lambda: self.runner.call("cancel"), lambda: self.runner.tick(Twist())])()
                self.runner.hold(None, rng.uniform(0.02, 1.5))
            if act == "other" and self.status is Task.RUNNING:
                rng.choice([self._hold, self._slow, self._correct_pose, self._change_limits])()
            else:
                shift = complex(rng.gauss(0, 0.002), rng.gauss(0, 0.002)) * (act == "shift")
                self._send([Pose(p.x + shift.real, p.y + shift.imag, p.yaw) for p in poses[first:known]], frame)
        self._judge(poses, start)

    def noisy_goal(self) -> None:
        rng, (x, y, z) = self.rng, self.space.point(self.pose)
        ahead = complex(x, y) + cmath.rect(rng.choice([-1, 1]) * rng.uniform(0.8, 1.5), self.pose.yaw)
        goal, start = self.space.pose((ahead.real, ahead.imag, z)), len(self.track)

        def sight() -> None:
            seen = Pose(*(value + rng.gauss(0, 0.002) for value in (goal.x, goal.y, goal.yaw)))
            self.runner.tick(GoTo(seen, **self._tolerances))
            self._run(0.1)

        sight()
        while self.status is Task.RUNNING:
            assert len(self.track) - start < self._task_patience([self.pose, goal]), "a noisy goal never ended"
            sight()
        if self.is_exact and not self._was_refused(start):
            assert self.status is Task.DONE, self.last.output.reason
            arrived = self.track[-1]
            for _ in range(10):
                sight()
            assert abs(self.track[-1] - arrived) < 0.001, "moved again for the noise of its goal"

    def manoeuvre(self) -> None:
        """Any pose nearby, with room to manoeuvre."""
        rng, size, start, here = self.rng, 3 * self.space.radius, len(self.track), self.pose
        goal = Pose(here.x + rng.uniform(-size, size), here.y + rng.uniform(-size, size), rng.uniform(-3.1, 3.1))
        task = GoTo(goal, position_tolerance=0.01, yaw_tolerance=0.02, path_tolerance=4 * size)
        self.runner.tick(task)
        while self.status is Task.RUNNING:
            assert len(self.track) - start < 2 * self._task_patience([here, goal]), "a manoeuvre never ended"
            self._run(rng.uniform(0.1, 2.0))
            if self.status is Task.RUNNING:
                rng.choice([self._hold, self._slow, self._correct_pose, lambda: self.runner.tick(task)])()
        assert self.status is Task.DONE or not self.is_exact, self.last.output.reason
        assert abs(np.array(self.track[start:]) - self.track[start]).max() <= 6 * size, "left its room"

    def interrupted(self) -> None:
        """A sender that goes on repeating its path or its mission does not restart the robot."""
        rng, runner, task = self.rng, self.runner, FollowPath(self._random_path(), **self._tolerances)
        make: Callable[[], FollowPath | Mission] = rng.choice([lambda: task, lambda: Mission(Do(task))])
        period, healthy = rng.choice([0.2, 1.0, 2.0]), runner.rig.conditions

        def keep_sending(count: int) -> None:
            for _ in range(count):
                runner.tick(make())
                runner.hold(None, period)

        keep_sending(1)
        self.healthy = False
        if rng.random() < 0.5:
            runner.call("emergency_stop")
        else:
            runner.rig.conditions = dataclasses.replace(healthy, joint_states=False)
        keep_sending(math.ceil(0.5 / period))
        while any(self.last.output.wheel_velocities):
            keep_sending(1)
        runner.rig.conditions = dataclasses.replace(runner.rig.conditions, joint_states=True)
        runner.call("reset")
        for _ in range(math.ceil(2.0 / period)):
            keep_sending(1)
            assert self.status is Task.FAILED and not any(self.last.output.wheel_velocities), "a sender restarted it"
        runner.call("cancel")
        runner.hold(None, 0.6 + self._settling)
        self.healthy = True

    def mission(self) -> None:
        rng, poses, start, sent = self.rng, self._random_path(), len(self.track), []
        back = GoTo(Pose(-0.3, 0.0), frame="base", **self._tolerances)
        steps = [
            Do(FollowPath(poses, **self._tolerances), events={"off": 0.0}),
            Wait(seconds=0.3),
            WaitFor(signal="go"),
        ]
        self.runner.call("signal", "go", False, self.runner.now)
        self.runner.observers.append(listen := lambda tick: sent.extend(tick.output.events))
        self.runner.tick(Mission(Sequence("job", True, [*steps, SendEvent(event="back"), Do(back)])))
        while self.status is Task.RUNNING:
            assert len(self.track) - start < 2 * self._task_patience(poses), f"never ended: {self.last.output.reason}"
            self._run(rng.uniform(0.2, 1.5))
            if (progress := self.last.output.progress) and progress.step == "WaitFor":
                assert "back" not in sent and self.last.output.twist == Twist(), "moved while the mission waited"
                self.runner.call("signal", "go", True, self.runner.now)
            elif progress:
                rng.choice([self._hold, self._slow, self._correct_pose])()
        self.runner.observers.remove(listen)
        if self.is_exact and not self._was_refused(start):
            assert (self.status, sent) == (Task.DONE, ["off", "back"]), self.last.output.reason

    @property
    def _tolerances(self) -> dict[str, float]:
        """Those that the manual advises for a car."""
        return {} if self.space.spins else {"position_tolerance": 0.01, "yaw_tolerance": 0.02}

    def _random_path(self) -> list[Pose]:
        """Arcs from where the robot stands: a winding path, a lap, or there and back."""
        rng, space, (x, y, z) = self.rng, self.space, self.space.point(self.pose)
        least = space.radius * (3.5 if space.has_gaps else 1.5)
        radius, side, kind = least * rng.uniform(1.0, 2.0), rng.choice([-1, 1]), rng.random()
        arcs = [(rng.uniform(0.4, 1.2), rng.choice([0.0, side, -side]) / radius) for _ in range(3)]
        if kind < 0.15 and radius < 1.0:
            arcs = [(math.tau * radius, side / radius)]
        elif kind < 0.3:
            arcs = [arcs[0], (-arcs[0][0], arcs[0][1])]
        place, heading, spacing = complex(x, y), z / space.radius, rng.choice([0.02, 0.05, 0.1])
        yaw, turns, poses = heading, space.has_axle or space.has_gaps or rng.random() < 0.6, [self.pose]
        for length, curvature in arcs:
            count = max(round(abs(length) / spacing), 1)
            for _ in range(count):
                turn = length / count * curvature
                place += length / count * np.sinc(turn / math.tau) * cmath.rect(1.0, heading + turn / 2)
                heading, yaw = heading + turn, yaw + turn * turns
                pose = space.pose((place.real, place.imag, yaw * space.radius))
                poses.append(Pose(float(pose.x), float(pose.y), math.remainder(yaw, math.tau)))
        return poses

    def _send(self, poses: list[Pose], frame: str) -> None:
        self._sent_at = self.runner.now
        self.runner.tick(FollowPath(poses, frame=frame, **self._tolerances))

    def _run(self, seconds: float) -> None:
        for _ in range(max(round(seconds * self.config.rate), 1)):
            self.runner.tick()

    def _hold(self) -> None:
        by_pause = self.rng.random() < 0.5
        self.meddler.mode = "" if by_pause else "hold"
        self.runner.call("pause" if by_pause else "resume")
        if self.rng.random() < 0.5:
            assert any(not any(self.runner.tick().output.wheel_velocities) for _ in range(self._patience(Twist())))
        self._run(self.rng.uniform(0.02, 0.5))
        self.meddler.mode = ""
        self.runner.call("resume")

    def _slow(self) -> None:
        self.meddler.mode = mode = self.rng.choice(["limit", "scale", ""])
        self.runner.call("limit_speed", None if mode else 0.2)
        self._run(self.rng.uniform(0.1, 1.5))
        self.meddler.mode = ""
        self.runner.call("limit_speed", None)

    def _correct_pose(self) -> None:
        """A localiser that agrees with the odometry, but for whole turns of the yaw."""
        self.runner.call(
            "set_pose", dataclasses.replace(self.pose, yaw=self.pose.yaw + math.tau * self.rng.choice([-1, 1]))
        )

    def _change_limits(self) -> None:
        given, group, share = self.config.parameters, self.rng.choice(LIMITS), self.rng.uniform(0.4, 1.0)
        in_use = [name for name in group if any(f"module.{m.name}.{name}" not in given for m in self.config.modules)]
        lowered = {name: given[name] * share for name in in_use if name in given}
        self.runner.call("reconfigure", self.config.with_parameters(lowered))

    def _task_patience(self, poses: list[Pose]) -> float:
        return (60.0 + _length(_positions(self.space, poses)) / 0.05) * self.config.rate

    def _was_refused(self, start: int) -> bool:
        stood = _length(np.array(self.track[start:])) < 0.005
        return self.status is Task.FAILED and self.space.has_gaps and stood and "needs" in self.last.output.reason

    def _judge(self, poses: list[Pose], start: int) -> None:
        if self._was_refused(start):
            return
        reason, line, track = self.last.output.reason, _positions(self.space, poses), np.array(self.track[start:])
        assert self.status is Task.DONE or (reason and not self.is_exact), f"{self.status}: {reason}"
        edges, offsets = np.diff(line), track[::3, None] - line[:-1]
        off = abs(offsets - ((offsets * edges.conj()).real / abs(edges) ** 2).clip(0, 1) * edges).min(1).max()
        assert off <= (MAX_OFF_PATH if self.is_exact else MAX_OFF_PATH_WITH_POOR_JOINTS), f"{off:.3f} m off the path"
        excess = _length(track[:: max(round(self.config.rate / 20), 1)]) - _length(line)
        assert excess < (0.15 if self.is_exact else 1.0), f"drove {excess:.2f} m more than the path"
        assert excess > -0.15 or self.status is not Task.DONE, f"skipped {-excess:.2f} m of the path"


def _positions(space: PathSpace, poses: list[Pose]) -> np.ndarray:
    return np.array([complex(*space.point(pose)[:2]) for pose in poses])


def _length(positions: np.ndarray) -> float:
    return float(abs(np.diff(positions)).sum())
