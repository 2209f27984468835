"""Subscribes to the std_msgs topics in `signal_topics`, and passes their values to the executive as signals."""

from __future__ import annotations

import functools

from std_msgs import msg

from swerve_executive.executive.executive import Executive
from swerve_executive.model.errors import InputError
from swerve_executive.ros.common.process import Process
from swerve_executive.ros.inputs.adaptive_subscription import AdaptiveSubscription

_INTEGERS = [getattr(msg, f"{sign}Int{bits}") for sign in ("", "U") for bits in (8, 16, 32, 64)]
_KINDS = [msg.Bool, msg.Float32, msg.Float64, *_INTEGERS]


class SignalInputs:
    def __init__(self, process: Process, executive: Executive) -> None:
        self._process, self._executive = process, executive
        self._listeners: dict[str, AdaptiveSubscription] = {}
        self._refused: dict[str, str] = {}
        self.values: dict[str, bool | float] = {}
        for entry in executive.config.node.signal_topics:
            name, _, topic = (part.strip() for part in entry.partition("="))
            if not name or name in self._listeners:
                raise InputError(f"signal_topics has {entry!r}; give each signal once, as NAME or as NAME=TOPIC")
            try:
                hear = functools.partial(self._receive, name)
                self._listeners[name] = AdaptiveSubscription(process.node, topic or name, _KINDS, hear)
            except InputError as error:
                raise InputError(f"signal_topics: {error}") from None

    @property
    def names(self) -> list[str]:
        return list(self._listeners)

    def poll(self) -> None:
        for listener in self._listeners.values():
            listener.poll()

    def problems(self) -> list[str]:
        unheard = {
            name: f"waiting for the signal {name} on {listener.topic}"
            for name, listener in self._listeners.items()
            if name not in self.values
        }
        return [
            each.problem or self._refused.get(name) or unheard.get(name, "") for name, each in self._listeners.items()
        ]

    def _receive(self, name: str, value: bool | float) -> None:
        try:
            self._executive.signal(name, value, self._process.now())
        except InputError as error:
            self._refused[name] = str(error)
        else:
            self.values[name], self._refused[name] = value, ""
