"""Publishes diagnostic statuses on `/diagnostics`, and logs each warning and error once."""

from __future__ import annotations

import re
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from swerve_executive.ros.common.process import RELIABLE, Process, stamp_of

_PERIOD = 1.0  # s between messages, while nothing changes
_START = 3.0  # s in which discovery is still going on, and what is missing is not worth a line in the log
_FIGURES = re.compile(r"[-+]?\d+(\.\d+)?")


@dataclass(frozen=True)
class Finding:
    """One status. Its message is the error if there is one, else the warning, else the note."""

    name: str
    values: Mapping[str, object]
    note: str = ""
    warning: str = ""
    error: str = ""

    @property
    def level(self) -> bytes:
        level = DiagnosticStatus.ERROR if self.error else DiagnosticStatus.WARN if self.warning else DiagnosticStatus.OK
        return bytes(level)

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

    def report(self, findings: Sequence[Finding]) -> None:
        gist = [(finding.level, _FIGURES.sub("", finding.message)) for finding in findings]
        wall = time.monotonic()
        if gist == self._published and wall < self._due:
            return
        self._published, self._due = gist, wall + _PERIOD
        message = DiagnosticArray(status=[self._status(finding) for finding in findings])
        message.header.stamp = stamp_of(self._process.now())
        self._publisher.publish(message)
        for finding in findings:
            if finding.error or wall > self._started + _START:
                self._log(finding)

    def _status(self, finding: Finding) -> DiagnosticStatus:
        return DiagnosticStatus(
            level=finding.level,
            name=f"{self._node_name[1:]}: {finding.name}",
            message=finding.message,
            hardware_id=self._node_name,
            values=[KeyValue(key=key, value=_text(value)) for key, value in finding.values.items()],
        )

    def _log(self, finding: Finding) -> None:
        problem = _FIGURES.sub("", finding.error or finding.warning)
        if problem == self._logged.get(finding.name, ""):
            return
        self._logged[finding.name] = problem
        if finding.error:
            self._process.log.error(finding.error)
        elif finding.warning:
            self._process.log.warning(finding.warning)
        else:
            self._process.log.info(f"{finding.name}: ok")


def _text(value: object) -> str:
    return "never" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)
