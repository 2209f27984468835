"""The state machine that decides whether the robot may move. It has no I/O and reads no clock."""

from __future__ import annotations

from dataclasses import dataclass

from transitions import Machine

from swerve_executive.model.config import Config, check_load
from swerve_executive.model.errors import InputError
from swerve_executive.model.output import State

_TRANSITIONS = (
    ("joints_came", [State.WAITING], State.ACTIVE),
    ("rejoin", [State.ACTIVE, State.STOPPING], State.WAITING),
    ("command_lost", [State.ACTIVE], State.STOPPING),
    ("go_on", [State.STOPPING], State.ACTIVE),
    ("fail", [State.WAITING, State.ACTIVE, State.STOPPING], State.FAULT),
    ("emergency", [State.WAITING, State.ACTIVE, State.STOPPING, State.FAULT], State.EMERGENCY_STOP),
    ("release", [State.FAULT, State.EMERGENCY_STOP], State.ACTIVE),
    ("let_go", [state for state in State if state is not State.DISABLED], State.DISABLED),
    ("take_back", [State.DISABLED], State.WAITING),
)
_HALTED = (State.FAULT, State.EMERGENCY_STOP)
_ACTIVE = State.ACTIVE  # an enum's members are slow to look up


@dataclass
class Hold:
    """What keeps the robot in a fault or an emergency stop."""

    cause: str = ""
    latched: bool = False
    """Whether only `reset` can clear it."""
    consented: bool = False
    """The command has been zero, or silent, since the cause went away."""
    emergency: bool = False
    settled: bool = False
    """The steering has been seen where the plan left it. Until then, a joint that is elsewhere may only be late."""


class Supervisor:
    """The state, and what must happen before a robot that is halted may move again."""

    def __init__(self, state: State = State.WAITING) -> None:
        self.state = state
        self.hold = Hold()
        self.enabled = True
        """When this is False, the robot brakes and is then disabled. A fault or an emergency stop outlasts that."""
        self.load_refusal = ""
        """Why the load that the robot was last told of was refused; "" if it was accepted."""
        self._machine = Machine(self, states=State, initial=state, auto_transitions=False, ignore_invalid_triggers=True)
        for trigger, sources, destination in _TRANSITIONS:
            self._machine.add_transition(f"on_{trigger}", [*sources], destination)

    @property
    def halted(self) -> bool:
        return self.state in _HALTED

    def emergency_stop(self) -> None:
        self.hold = Hold("emergency stop", latched=True, emergency=True)
        self._fire("emergency")

    def fail(self, cause: str) -> None:
        """Enter a fault that only `reset` clears, as when a joint does not follow or a behaviour has raised."""
        if not self.hold.latched and self.state is not State.DISABLED:
            self.hold = Hold(cause, latched=True, emergency=self.hold.emergency)
            self._fire("fail")

    def check_load(self, old: Config, new: Config) -> None:
        """Raise `InputError` for a load that cannot be driven with, and halt the robot, which may carry it already.

        Another load ends that fault, and so does the old config given again. A change of something else does not.
        """
        try:
            check_load(new)
        except InputError as error:
            self.load_refusal = f"the load was refused: {error}"
            raise
        if (new.loads.body, new.loads.payload) != (old.loads.body, old.loads.payload) or new == old:
            self.load_refusal = ""

    def reset(self) -> None:
        self.hold.latched = False

    def rejoin(self) -> None:
        self._fire("rejoin")

    def enable(self) -> None:
        self.enabled = True
        self._fire("take_back")
        if self.hold.cause:
            self._fire("emergency" if self.hold.emergency else "fail")

    def stays_active(self, joints_lost: str, commanded: bool) -> bool:
        """Whether the robot follows a command with nothing in its way, so that `update` would change nothing."""
        return self.state is _ACTIVE and commanded and self.enabled and not (joints_lost or self.load_refusal)

    def update(self, *, started: bool, joints_lost: str, commanded: bool, wants_motion: bool, at_rest: bool) -> None:
        """Run one tick. `joints_lost` says why joint states are missing, and `commanded` whether a command stands."""
        obstacle = joints_lost or self.load_refusal
        if self.state is State.DISABLED:
            return
        if not self.enabled and (at_rest or not started):
            self._fire("let_go")
            return
        if started and self.state is State.WAITING:
            self._fire("joints_came")
        if obstacle and started and not self.halted:
            self.hold = Hold(obstacle)
            self._fire("fail")
        if self.halted:
            cleared = not self.hold.latched and not obstacle
            self.hold.consented = cleared and (self.hold.consented or not wants_motion)
            if self.hold.consented and at_rest and started:
                self.hold = Hold()
                self._fire("release")
        elif self.state is State.ACTIVE and not commanded and not at_rest:
            self._fire("command_lost")
        elif self.state is State.STOPPING and (commanded or at_rest):
            self._fire("go_on")

    def reason(self, joints_lost: str) -> str:
        """Why the robot is halted, and the way out."""
        hold = self.hold
        if hold.latched:
            return f"{hold.cause}; call reset, then send a zero command"
        if joints_lost:
            return joints_lost
        if self.load_refusal:
            return f"{self.load_refusal}; give the load again, then send a zero command"
        if hold.consented:
            return f"braking after: {hold.cause}"
        return f"waiting for a zero command, or for silence, after: {hold.cause}"

    def _fire(self, trigger: str) -> None:
        self._machine.dispatch(f"on_{trigger}")
