"""What the bridge lets through, tick by tick, with no ROS."""

import math
import os
import pty
import random

import pytest

from swerve_executive.files.config import find_config, load_config
from swerve_executive.model.errors import InputError
from swerve_executive.ros.board.lost_bytes import LostByteFilter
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


def motion(seed, style="{:.3f}", noise=0.0):
    """Four seconds of lines from joints that swing through zero, with wheels that count to hundreds of radians."""
    chance = random.Random(seed)
    joints = [(chance.uniform(0.5, 2), chance.uniform(1, 2.5), chance.uniform(0, 6), 0.0) for _ in range(4)]
    joints += [(chance.uniform(5, 25), 1.5, chance.uniform(0, 6), chance.choice([0, -100, 1000])) for _ in range(4)]
    for tick in range(400):
        velocities = [a * w * math.cos(w * tick / 100 + p) + chance.gauss(0, noise) for a, w, p, _ in joints]
        positions = [c + a * math.sin(w * tick / 100 + p) + chance.gauss(0, noise / 50) for a, w, p, c in joints]
        numbers = [*(chance.gauss(0, 0.3) for _ in joints), *velocities, *positions]
        yield " ".join(style.format(round(number, 3)) for number in numbers).encode() + b"\r\n"


def believed(lines):
    """The last line's reading, if it passes."""
    parser, check, reading = Lines(8), LostByteFilter(), None
    for tick, line in enumerate(lines):
        parsed = [each for each in parser.feed(line) if isinstance(each, Reading)]
        reading = parsed[0] if parsed and check.accepts(parsed[0], tick / 100) else None
    return reading


def test_a_reading_of_0_785_that_has_lost_its_point_is_dropped(bench):
    line = b" ".join([b"0.250"] * 8 + [b"0.000"] * 8 + [b"0.785"] * 8) + b"\r\n"
    bench.run(0.1, data=line)
    assert bench.run(0.01, data=line.replace(b"0.785", b"0785", 1)) == DRIVE
    assert bench.readings[-1] is None and "lost a character" in bench.relay.warning(bench.now)
    bench.run(0.01, data=line)
    assert bench.readings[-1].positions == [0.785] * 8


@pytest.mark.parametrize("seed", [0, 3, 102, 107])
def test_no_lost_byte_changes_a_position_or_a_velocity_by_more_than_their_noise(seed):
    lines = list(motion(seed))
    for end in range(3, 400, 80):
        *before, line = lines[end - 3 : end]
        truth = believed([*before, line])
        for lost in range(len(line)):
            if reading := believed([*before, line[:lost] + line[lost + 1 :]]):
                assert reading.positions == pytest.approx(truth.positions, abs=0.05)
                assert reading.velocities == pytest.approx(truth.velocities, abs=1.0)


@pytest.mark.parametrize(
    ("style", "noise", "least"), [("{:.3f}", 0.0, 0.99), ("{:g}", 0.0, 0.98), ("{:9.2f}", 1.0, 0.8), ("{}", 3.0, 0.33)]
)
def test_whole_lines_pass_however_the_firmware_prints_and_however_noisy_its_encoders(bench, style, noise, least):
    for line in motion(5, style, noise):
        bench.run(0.01, data=line)
        assert bench.relay.error == ""
    assert sum(map(bool, bench.readings)) >= least * len(bench.readings)


def test_a_real_jump_costs_one_reading(bench):
    bench.run(0.1)
    bench.run(0.03, data=GOOD.replace(b"23", b"500"))
    assert [reading and reading.positions[-1] for reading in bench.readings[-4:]] == [23, None, 500, 500]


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


def test_the_stop_commands_keep_the_wheels_limit_and_end_at_zero(bench):
    bench.run(0.1)
    lines, wheel = [DRIVE, *bench.relay.stop_commands()], bench.config.modules[0].wheel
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
