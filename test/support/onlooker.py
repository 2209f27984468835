"""A person who answers `first-start` by looking at what the joints really do."""

import math
import re


class Onlooker:
    def __init__(self, real, look, zeros=False):
        """`real` is the robot as built; `look()` gives its joints' true positions by name."""
        self._modules, self._look, self._zeros = real.modules, look, zeros
        self._before, self._moved, self._by, self._angle = {}, None, 0.0, 0.0
        self.told = []

    def tell(self, text):
        self.told.append(text)

    def confirm(self, question):
        if question.startswith(("Steer ", "Roll ")):
            degrees = re.search(r"(\d+)°", question)
            self._before, self._angle = dict(self._look()), math.radians(int(degrees[1]) if degrees else 360)
            self._key = "steering_joint" if degrees else "wheel_joint"
        elif question.startswith("Did the top"):
            heading = self._moved.heading(self._look().get(self._moved.steering_joint, 0.0))
            return self._by * self._moved.wheel_sign * math.cos(heading) > 0
        elif question.startswith("Did "):
            now = self._look()
            turns = [(now[j] - self._before[j], m) for m in self._modules if (j := getattr(m, self._key))]
            self._by, self._moved = max(turns, key=lambda turn: abs(turn[0]))
            named = {"it", self._moved.name} & set(question.split()[1].split("+"))
            return bool(named) and 0.7 < abs(self._by) / self._angle < 1.3
        elif "anticlockwise" in question:
            return self._by * self._moved.steering_sign > 0
        elif question.startswith("Take the zeros"):
            return self._zeros
        return "Is it rad?" not in question

    def choose(self, question, options):
        return self._moved.name if abs(self._by) > 0.05 else "nothing"
