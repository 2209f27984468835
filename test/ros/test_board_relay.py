"""What the bridge lets through, tick by tick, with no ROS."""

import math
import os
import pty
import random

import pytest

from swerve_executive.files.config import find_config, load_config
from swerve_executive.model.errors import InputError
from swerve_executive.ros.board.port import Port, PortLostError
from swerve_executive.ros.board.protocol import Comment, Garbled, Lines, Reading, command_line
from swerve_executive.ros.board.relay import Relay
from swerve_executive.ros.board.settings import board_joints, board_settings

GOOD = " ".join(map(str, range(24))).encode() + b"\r\n"
GIVEN = {"params_file": "robot.yaml", "port": "board"}
DRIVE, STAND = [0.5] * 4 + [20.0] * 4, [0.0] * 8


class Bench:
    def __init__(self):
        self.config = load_config(find_config("testamr7"))
        self.relay = Relay(self.config, *board_joints(self.config, board_settings(GIVEN)), print)
        self.now, self.readings = 0.0, []

    def run(self, seconds, command=DRIVE, data=GOOD):
        """The last line sent."""
        for _ in range(round(seconds * 100)):
            self.now += 0.01
            self.relay.command(dict(zip(self.relay.joints, command)), self.now)
            self.readings.append(self.relay.receive(data, self.now))
            sent = self.relay.velocities(self.now)
        return sent


@pytest.fixture
def bench():
    return Bench()


def test_the_order_and_the_format_are_the_boards(bench):
    places = ("BR", "FR", "FL", "BL")
    assert bench.relay.joints == [*(f"joint_{p}_steer" for p in places), *(f"joint_{p}" for p in places)]
    assert command_line([1, -0.0001, 2.34567, -50]) == b"1.000 0.000 2.346 -50.000\n"


def test_lines_are_whole_however_the_bytes_are_cut():
    stream, cuts = b"# ready\r\n" + GOOD + b"\n" + GOOD.replace(b"\r", b""), random.Random(1)
    reading = Reading(*(list(range(start, start + 8)) for start in (0, 8, 16)))
    for _ in range(50):
        lines, places = Lines(8), [0, *sorted(cuts.sample(range(len(stream)), 6)), len(stream)]
        found = [line for a, b in zip(places, places[1:]) for line in lines.feed(stream[a:b])]
        assert found == [Comment("ready"), reading, reading]


BAD = [
    GOOD[20:],
    GOOD[:30] + GOOD,
    b"\xff\x00\xfe\n",
    GOOD.replace(b"23", b"nan"),
    GOOD.replace(b"7", b"ovf"),
    b"1" * 9000,
]


@pytest.mark.parametrize("bad", BAD, ids=range(len(BAD)))
def test_one_bad_line_is_dropped_and_a_few_stop_the_robot(bench, bad):
    assert [type(line) for line in Lines(8).feed(bad)] == [Garbled]
    bench.run(0.1)
    assert bench.run(0.01, data=bad) == DRIVE
    assert "dropped" in bench.relay.warning(bench.now)
    assert bench.run(0.02, data=GOOD + bad) == STAND
    assert "garbled" in bench.relay.error


@pytest.mark.parametrize(
    ("data", "words"), [(b"", "no reading for"), (b"# alive\n", "no reading"), (b"x\n", "garbled")]
)
def test_after_a_fault_of_the_line_the_wheels_wait_for_a_zero_command(bench, data, words):
    assert bench.run(0.1) == DRIVE
    assert bench.run(0.22, data=data) == STAND
    assert words in bench.relay.error
    bench.run(bench.config.joint_state_timeout)
    assert not any(bench.readings[-20:])  # so that the executive faults too
    assert bench.run(3.0) == STAND
    assert bench.readings[-1]
    assert "waiting for a zero command" in bench.relay.error
    bench.run(0.01, STAND)
    assert (bench.run(0.01), bench.relay.error) == (DRIVE, "")


def test_zeros_are_sent_when_commands_stop_even_on_one_topic(bench):
    bench.run(0.1)
    assert bench.run(0.49, DRIVE[:4]) == DRIVE
    assert bench.run(0.03, DRIVE[:4]) == STAND
    assert "commands for joint_BR stopped" in bench.relay.error


def test_silence_after_a_zero_command_is_no_fault(bench):
    bench.run(0.1, STAND)
    assert (bench.run(2.0, []), bench.relay.error) == (STAND, "")


@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_only_numbers_reach_the_board(bench, value):
    assert bench.run(0.1, [*DRIVE[:7], value]) == STAND
    assert "joint_BL" in bench.relay.error


def test_nothing_moves_before_the_first_reading_and_a_mute_board_is_named(bench):
    assert (bench.run(4.9, data=b""), bench.relay.error) == (STAND, "")
    bench.run(0.2, data=b"")
    assert "baud_rate" in bench.relay.error


def test_the_last_words_keep_the_wheels_limit_and_end_at_zero(bench):
    bench.run(0.1)
    lines, wheel = [DRIVE, *bench.relay.last_words()], bench.config.modules[0].wheel
    assert lines[-1] == STAND
    assert max(a[4] - b[4] for a, b in zip(lines, lines[1:])) * wheel.radius * 100 <= wheel.max_acceleration


@pytest.mark.parametrize(
    ("robot", "given", "words"),
    [
        ("testamr7", {**GIVEN, "baudrate": 9600}, "did you mean baud_rate"),
        ("testamr7", {"params_file": "robot.yaml"}, "port is missing"),
        ("testamr7", {**GIVEN, "reset_time": "long"}, "must be a number"),
        ("testamr7", {**GIVEN, "baud_rate": 9600}, "carries 15 commands a second"),
        ("swerve", GIVEN, "set steering_interface: velocity"),
    ],
)
def test_settings_that_cannot_work_are_refused(robot, given, words):
    with pytest.raises(InputError, match=words):
        board_joints(load_config(find_config(robot)), board_settings(given))


def test_a_board_that_stops_reading_is_an_error_and_no_hang():
    ends = pty.openpty()
    port = Port(board_settings({**GIVEN, "port": os.ttyname(ends[1])}))
    with pytest.raises(PortLostError, match="takes no more data"):
        for _ in range(100_000):
            port.write(b"0")  # so that the buffer fills up exactly
    port.close()
    for end in ends:
        os.close(end)
