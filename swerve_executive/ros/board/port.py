"""Opens, reads and writes the serial port, at 8N1. No call on it blocks."""

from __future__ import annotations

import errno
import os

import serial
from serial.tools.list_ports import comports

from swerve_executive.model.errors import InputError
from swerve_executive.ros.board.settings import BoardSettings

_MOST = 65536  # bytes in one read
_WAYS_OUT = {
    errno.EACCES: "join the group that owns it, usually dialout, and log in again",
    errno.EWOULDBLOCK: "another program has it open; end that one",
    errno.EBUSY: "another program has it open; end that one",
}


class PortLostError(Exception):
    """The board can no longer be reached."""


class Port:
    def __init__(self, settings: BoardSettings) -> None:
        self._name = settings.port
        self._serial = serial.Serial(baudrate=round(settings.baud_rate), timeout=0, exclusive=True)
        self._serial.port = settings.port
        self._serial.dtr = self._serial.rts = settings.raise_dtr
        try:
            self._serial.open()
        except (OSError, ValueError) as error:
            number = getattr(error, "errno", None)
            found = ", ".join(port.device for port in comports()) or "none"
            way_out = _WAYS_OUT.get(number or 0, f"plug the board in, or set port (serial ports here: {found})")
            problem = os.strerror(number) if number else error
            raise InputError(f"cannot open the port {settings.port}: {problem}; {way_out}") from None

    def read(self) -> bytes:
        try:
            return self._serial.read(_MOST)
        except OSError:
            raise self._lost("is gone") from None

    def write(self, line: bytes) -> None:
        try:  # pyserial's own write spins for ever on a buffer that is full
            whole = os.write(self._serial.fileno(), line) == len(line)
        except BlockingIOError:
            whole = False
        except OSError:
            raise self._lost("is gone") from None
        if not whole:
            raise self._lost("takes no more data")

    def close(self) -> None:
        """The system sends what is still queued."""
        self._serial.close()

    def _lost(self, how: str) -> PortLostError:
        return PortLostError(
            f"the port {self._name} {how}, so only the board's own timeout can stop the motors; "
            "check the cable and the power, and start again"
        )
