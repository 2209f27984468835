"""A board behind a pseudo-terminal: eight motors that keep their last speed, and an answer to every line."""

import os
import pty
import re
import select
import termios
import threading
import time
import tty

_COMMAND = re.compile(rb"-?\d+\.\d{3}( -?\d+\.\d{3}){7}")


class FakeBoard:
    def __init__(self):
        self._end, self._port = pty.openpty()
        tty.setraw(self._port)
        os.set_blocking(self._end, False)
        self.port = os.ttyname(self._port)
        self.velocities, self.positions = [0.0] * 8, [0.3, -0.2, 0.1, 0.0, 5.0, 6.0, 7.0, 8.0]
        self.heard, self.malformed = [], []
        """(time, velocities) of each line, and the lines that broke the format."""
        self.edit = lambda line: line
        """Makes the bytes that are really sent, of each answer."""
        self._plugged = True
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def say(self, data):
        os.write(self._end, data)

    def settings(self):
        return termios.tcgetattr(self._port)

    def unplug(self):
        if self._plugged:
            self._plugged = False
            self._thread.join()
            os.close(self._end)
            os.close(self._port)

    def _serve(self):
        rest, before = b"", time.monotonic()
        while self._plugged:
            if not select.select([self._end], [], [], 0.02)[0]:
                continue
            *lines, rest = (rest + os.read(self._end, 4096)).split(b"\n")
            for line in lines:
                now = time.monotonic()
                self.positions = [p + v * (now - before) for p, v in zip(self.positions, self.velocities)]
                before = now
                if _COMMAND.fullmatch(line):
                    self.velocities = [float(word) for word in line.split()]
                    self.heard.append((now, self.velocities))
                else:
                    self.malformed.append(line)
                numbers = [*[0.25] * 8, *self.velocities, *self.positions]
                self.say(self.edit(" ".join(f"{number:.4f}" for number in numbers).encode() + b"\r\n"))
