"""Publishes diagnostic statuses on `/diagnostics`, and logs each warning and error once."""

from __future__ import annotations

import functools
import re
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from swerve_executive.ros.common.process import RELIABLE, Process, stamp_of

_PERIOD = 1.0  # s between messages, while nothing changes
_START = 3.0  # s in which discovery is still going on, and what is missing is not worth a line in the log
_OK, _WARN, _ERROR = map(bytes, (DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR))
_FIGURES = re.compile(r"[-+]?\d+(\.\d+)?")


class Finding(NamedTuple):
    """One status. Its message is the error if there is one, else the warning, else the note."""

    name: str
    values: Mapping[str, object]
    note: str = ""
    warning: str = ""
    error: str = ""

    @property
    def level(self) -> bytes:
        return _ERROR if self.error else _WARN if self.warning else _OK

    @property
    def message(self) -> str:
        return self.error or self.warning or self.note or "ok"


class Diagnostics:
    """Publishes once a second, and at once when a message changes in more than its figures."""

    def __init__(self, process: Process) -> None:
        self._process = process
        self._publisher = process.node.create_publisher(DiagnosticArray, "/diagnostics", RELIABLE)
        self._node_name = process.node.get_fully_qualified_name()
        self._started = self._due = time.monotonic()
        self._published: list[tuple[bytes, str]] = []
        self._logged: dict[str, str] = {}
        self._message = DiagnosticArray()
        self._statuses: dict[str, DiagnosticStatus] = {}  # by name; refilling one is quicker than making one

    def report(self, findings: Sequence[Finding]) -> None:
        gist = [(finding.level, _without_figures(finding.message)) for finding in findings]
        wall = time.monotonic()
        if gist == self._published and wall < self._due:
            return
        self._published, self._due = gist, wall + _PERIOD
        self._message.status = [self._status(finding) for finding in findings]
        self._message.header.stamp = stamp_of(self._process.now())
        self._publisher.publish(self._message)
        for finding in findings:
            if finding.error or wall > self._started + _START:
                self._log(finding)

    def _status(self, finding: Finding) -> DiagnosticStatus:
        if (status := self._statuses.get(finding.name)) is None:
            name = f"{self._node_name[1:]}: {finding.name}"
            status = self._statuses[finding.name] = DiagnosticStatus(name=name, hardware_id=self._node_name)
        status.level, status.message = finding.level, finding.message
        if len(status.values) != len(finding.values):
            status.values = [KeyValue() for _ in finding.values]
        for pair, (key, value) in zip(status.values, finding.values.items()):
            pair.key, pair.value = key, _text(value)
        return status

    def _log(self, finding: Finding) -> None:
        problem = _without_figures(finding.error or finding.warning)
        if problem == self._logged.get(finding.name, ""):
            return
        self._logged[finding.name] = problem
        if finding.error:
            self._process.log.error(finding.error)
        elif finding.warning:
            self._process.log.warning(finding.warning)
        else:
            self._process.log.info(f"{finding.name}: ok")


@functools.lru_cache(maxsize=64)
def _without_figures(message: str) -> str:
    return _FIGURES.sub("", message)


def _text(value: object) -> str:
    return "never" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)
