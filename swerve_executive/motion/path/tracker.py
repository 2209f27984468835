"""Runs one task: it plans, and plans again where the robot loses its path or misses its end."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from swerve_executive.model.config import Config
from swerve_executive.model.output import Task
from swerve_executive.model.tasks import LEAST_OPTIONS, FollowPath, GoTo
from swerve_executive.motion.path import tuning
from swerve_executive.motion.path.attempt import Attempt, Move, caps_of
from swerve_executive.motion.path.journey import Journey
from swerve_executive.motion.path.lag import Sense
from swerve_executive.motion.path.planning import Check, advice, enter, path_route, start_search
from swerve_executive.motion.path.refusal import refusal
from swerve_executive.motion.path.schedule import Schedule
from swerve_executive.motion.path.vehicle import Allowance, Triple, Vehicle, triple


class Tracker:
    def __init__(self, config: Config) -> None:
        self.vehicle, self.journey = Vehicle(config), Journey()

    def use(self, config: Config, allowance: Allowance | None = None) -> None:
        """Plan under these limits from now on."""
        self.vehicle = Vehicle(config, allowance)
        if self.journey.attempt and self.journey.attempt.leg:
            self.journey.attempt.leg.schedule = Schedule()

    @property
    def status(self) -> Task:
        return self.journey.status

    @property
    def reason(self) -> str:
        """Why the task failed; or why the robot does not simply follow it."""
        return self.journey.reason

    def start(self, task: GoTo | FollowPath) -> None:
        """Take a checked task. A goal that has moved a little takes its plan with it."""
        old, vehicle, running = self.journey, self.vehicle, self.status is Task.RUNNING
        if running and task == old.task:
            return
        self.journey = new = Journey(task, Task.RUNNING, lag=old.lag, goal=task if isinstance(task, GoTo) else None)
        if not running:
            new.lag.pause()
        elif new.goal and isinstance(old.task, GoTo) and replace(old.task, pose=new.goal.pose) == task:
            moved, new.hurried = self._between(vehicle.place(old.task.pose), new.goal), True
            if old.attempt and math.hypot(*moved) <= task.path_tolerance:
                old.attempt.shift = triple(np.add(old.attempt.shift, moved))
                new.attempt, new.search, new.hurried = old.attempt, old.search, False

    def resume(self) -> None:
        """Something else has had the robot since the last step."""
        journey = self.journey
        journey.note_headway()
        journey.attempt, journey.search, journey.pause = None, None, 0
        journey.lag.pause()

    def end(self, status: Task, reason: str = "") -> None:
        self.journey = Journey(None, status, reason, self.journey.lag)

    def step(self, sense: Sense) -> Move:
        """Once a tick."""
        journey, vehicle = self.journey, self.vehicle
        if journey.task is None or journey.status is not Task.RUNNING:
            return None
        place = vehicle.place(sense.pose)
        journey.lag.update(vehicle, sense, place, vehicle.motion(sense.twist))
        journey.pause = 0 if sense.at_rest else max(journey.pause - 1, 0)
        if journey.pause:
            return None
        if journey.goal:
            self._plan_goal(journey.goal, sense, place)
        elif isinstance(journey.task, FollowPath) and not journey.attempt:
            self._plan_path(journey.task, sense, place)
        attempt = self.journey.attempt
        if attempt is None:
            return None
        attempt.waits = journey.search is not None
        move = attempt.step(vehicle, journey.task, journey.lag, sense, place)
        if attempt.ended:
            self._arrive(journey.task, place)
        elif attempt.lost:
            self._recover(attempt, sense, place)
        elif attempt.follower:
            journey.reason = ""
        return move

    def _plan_goal(self, goal: GoTo, sense: Sense, place: Triple) -> None:
        journey, vehicle = self.journey, self.vehicle
        if not (journey.attempt or journey.search):
            if sense.at_rest and journey.lag.backlog < goal.position_tolerance / 4 and self._is_at(goal, place):
                return self.end(Task.DONE, "")
            journey.search = start_search(vehicle, place, goal, caps_of(goal, journey.lag))
        search, hurried = journey.search, journey.hurried or not sense.at_rest
        if search is None:
            return None
        if search.step(vehicle, sense.headings, hurried) and search.best:
            shift = journey.attempt.shift if journey.attempt else (0.0, 0.0, 0.0)
            journey.attempt = Attempt(search.route(vehicle, search.best), search.best.cut, not sense.at_rest, shift)
        if not search.ways:
            journey.search = None
            if not search.best:
                why = self._missed(goal, place) if journey.setbacks else search.refused + advice(vehicle, place, goal)
                self.end(Task.FAILED, why)
        return None

    def _plan_path(self, task: FollowPath, sense: Sense, place: Triple) -> None:
        journey, vehicle, moving = self.journey, self.vehicle, not sense.at_rest
        if journey.entry is None:
            journey.entry = enter(vehicle, place, task, moving)
            if vehicle.has_gaps:
                journey.entry.check = Check(path_route(vehicle, place, task, journey.entry, moving))
        if check := journey.entry.check:
            if not check.step(vehicle, task):
                return None
            if check.trouble:
                return self.end(Task.FAILED, check.trouble)
            journey.entry.check = None
        route = path_route(vehicle, place, task, journey.entry, moving)
        if vehicle.has_gaps and not moving:  # it may have been taken off a path that it could drive
            route.read(vehicle, task.poses)
            if trouble := refusal(vehicle, route, task.poses):
                return self.end(Task.FAILED, f"the robot cannot get back to its path: {trouble}")
        journey.attempt = Attempt(route, tuning.CUT * task.path_tolerance, moving)
        return None

    def _arrive(self, task: GoTo | FollowPath, place: Triple) -> None:
        """At rest after the last leg. What is left is a goal of its own."""
        pose = task.pose if isinstance(task, GoTo) else task.poses[-1]
        options = {name: getattr(task, name) for name in LEAST_OPTIONS}
        self.journey.goal = goal = GoTo(pose, **options)
        if self._is_at(goal, place):
            self.end(Task.DONE, "")
        else:
            self._set_back(self._missed(goal, place), place)

    def _recover(self, attempt: Attempt, sense: Sense, place: Triple) -> None:
        journey = self.journey
        if not (attempt.leg and attempt.follower):
            journey.attempt, journey.search, journey.pause = None, None, round(tuning.RETRY / self.vehicle.dt)
            journey.reason = "stopping first: the task leads away from the present motion"
            return
        journey.note_headway()
        what = "makes no headway" if attempt.stood else f"is {attempt.follower.error:.2f} m off its path"
        self._set_back(f"the robot {what} at ({sense.pose.x:.2f}, {sense.pose.y:.2f})", place)

    def _set_back(self, reason: str, place: Triple) -> None:
        journey = self.journey
        if journey.goal and (left := math.hypot(*self._between(place, journey.goal))) < journey.nearest / 2:
            journey.nearest, journey.setbacks = left, 0
        journey.attempt, journey.search, journey.reason = None, None, reason
        journey.setbacks += 1
        if journey.setbacks >= tuning.SETBACKS:
            self.end(Task.FAILED, f"{reason}, and {tuning.SETBACKS} attempts got no nearer")

    def _between(self, place: Triple, goal: GoTo) -> Triple:
        x, y, z = (there - here for there, here in zip(self.vehicle.place(goal.pose), place))
        return x, y, math.remainder(z, math.tau * self.vehicle.reach)

    def _miss(self, goal: GoTo, place: Triple) -> tuple[float, float]:
        pose = self.vehicle.pose(place)
        turn = math.remainder(pose.yaw - goal.pose.yaw, math.tau)
        return math.hypot(pose.x - goal.pose.x, pose.y - goal.pose.y), abs(turn)

    def _is_at(self, goal: GoTo, place: Triple) -> bool:
        distance, turn = self._miss(goal, place)
        return distance <= goal.position_tolerance and turn <= goal.yaw_tolerance

    def _missed(self, goal: GoTo, place: Triple) -> str:
        distance, turn = self._miss(goal, place)
        return f"the robot stopped {distance * 1e3:.1f} mm and {turn:.3f} rad from its goal, outside the tolerances"
