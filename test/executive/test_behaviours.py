"""Trees from Python, stock py_trees, signals, and behaviours of a user's own."""

import dataclasses

import pytest
from py_trees.common import ParallelPolicy, Status
from py_trees.composites import Parallel, Selector, Sequence
from pytest import approx
from support.bench import Bench, config_of, phases, rolls, seconds_until
from support.cli import cli, written
from support.recordings import Driver

import swerve_executive
from swerve_executive import Executive, InputError, Twist, behaviours
from swerve_executive.behaviours import Brake, Follow, PhaseBehaviour, Timeout, Wait, default_tree
from swerve_executive.files.recording.recorder import Recorder

USUAL = "{selector: [sequence: [RollingIsQuicker, Drive], sequence: [Stop, AlignModules, Idle]]}"


class Creep(PhaseBehaviour):
    def update(self):
        if self.view.signals.get("person_near"):
            return self.request(Follow(Twist(0.1, 0.0, 0.0)), "a person is near")
        return Status.FAILURE


class Diary(Creep):
    def __init__(self):
        super().__init__()
        self.calls = []

    def setup(self, **given):
        self.calls.append(given["config"].rate)

    def initialise(self):
        self.calls.append("initialise")

    def terminate(self, new_status):
        self.calls.append(new_status)


def above_the_default(*nodes):
    return Selector("root", memory=False, children=[*nodes, default_tree()])


def file_bench(tmp_path, tree):
    return Bench(tree=str(written(tmp_path / "tree.yaml", f"format: 1\ntree: {tree}")))


def test_a_behaviour_takes_over_while_its_signal_is_on():
    bench = Bench(root=above_the_default(Creep()))
    assert bench.hold((0.8, 0, 0), 1)[-1].sent.vx == approx(0.8)
    bench.executive.signal("person_near", True, 1.0)
    assert bench.hold((0.8, 0, 0), 1)[-1].sent.vx == approx(0.1)
    assert (bench.last.phase, bench.last.reason) == ("drive", "a person is near")
    bench.executive.signal("person_near", False, 2.0)
    assert bench.hold((0.8, 0, 0), 1)[-1].sent.vx == approx(0.8)
    bench.check()


def test_no_behaviour_moves_a_robot_that_has_no_command():
    bench = Bench(root=above_the_default(Creep()))
    bench.executive.signal("person_near", True, 0.0)
    assert not any(map(rolls, bench.hold(None, 0.5)))


def test_setup_initialise_and_terminate_are_called_as_py_trees_does():
    bench = Bench(root=above_the_default(diary := Diary()))
    bench.executive.signal("person_near", True, 0.0)
    bench.hold((0.5, 0, 0), 0.05)
    bench.executive.signal("person_near", False, 0.05)
    bench.hold((0.5, 0, 0), 0.01)
    assert diary.calls == [100.0, "initialise", Status.FAILURE]


def test_a_behaviour_that_raises_is_a_fault_that_names_it():
    class Careless(PhaseBehaviour):
        def update(self):
            return Status.FAILURE if self.view.now < 1 else self.view.signals["height"]

    bench = Bench(root=above_the_default(Careless()))
    assert not rolls(bench.hold((0.8, 0, 0), 2)[-1])
    assert bench.last.phase == "fault" and "Careless raised KeyError: 'height'" in bench.last.reason
    bench.check()


def test_the_view_cannot_be_changed():
    bench = Bench(root=above_the_default(creep := Creep()))
    bench.hold((0.5, 0, 0), 0.1)
    assert creep.view.goal == Twist(0.5, 0, 0) and creep.view.state == "active"
    with pytest.raises(dataclasses.FrozenInstanceError):
        creep.view.goal = Twist()
    with pytest.raises(TypeError):
        creep.view.signals["person_near"] = True


def test_a_sequence_with_memory_waits_on_our_clock_and_then_drives():
    root = Sequence("warn first", memory=True, children=[Wait(seconds=0.5), default_tree()])
    assert seconds_until(Bench(root=root).hold((0.5, 0, 0), 1), rolls) == approx(0.51)


def test_a_timeout_counts_our_clock():
    class Hold(PhaseBehaviour):
        def update(self):
            return self.request(Brake())

    root = Selector("root", memory=True, children=[Timeout("at most", Hold(), 0.3), default_tree()])
    ticks = Bench(root=root).hold((0.5, 0, 0), 1)
    assert ticks[0].output.reason == "Hold has taken over"
    assert seconds_until(ticks, rolls) == approx(0.32)


def test_in_a_parallel_the_first_request_counts():
    bench = Bench(root=Parallel("both", ParallelPolicy.SuccessOnOne(), [Creep(), Wait(seconds=9), default_tree()]))
    bench.executive.signal("person_near", True, 0.0)
    assert bench.hold((0.8, 0, 0), 1)[-1].sent.vx == approx(0.1)


def test_a_tree_serves_one_executive_only():
    Executive(config_of(), root := default_tree())
    with pytest.raises(InputError, match="make a new tree for each"):
        Executive(config_of(), root)


@pytest.mark.parametrize(
    ("condition", "halts", "goes"),
    [
        ("SignalOn: {signal: s}", True, False),
        ("SignalAbove: {signal: s, value: 0.5}", 0.6, 0.5),
        ("SignalBelow: {signal: s, value: 0.5}", 0.4, 0.5),
    ],
)
def test_a_stock_condition_halts_the_robot_from_a_file(condition, halts, goes, tmp_path):
    bench = file_bench(tmp_path, f"{{selector: [sequence: [{condition}, {{name: too near, Halt: }}], {USUAL}]}}")
    bench.executive.signal("s", goes, 0.0)
    assert rolls(bench.hold((0.2, 0, 0), 0.3)[-1])
    bench.executive.signal("s", halts, 0.3)
    assert phases(bench.hold((0.2, 0, 0), 0.5)) == ["stop", "idle"] and bench.last.reason == "too near"
    bench.executive.signal("s", goes, 0.8)
    assert rolls(bench.hold((0.2, 0, 0), 0.1)[-1])


def test_a_silent_sensor_halts_the_robot(tmp_path):
    silent = "SignalSilent: {signal: lidar, seconds: 0.3}"
    bench = file_bench(tmp_path, f"{{selector: [sequence: [{silent}, Halt], {USUAL}]}}")
    assert not rolls(bench.hold((0.2, 0, 0), 0.1)[-1])
    bench.executive.signal("lidar", True, 0.1)
    assert seconds_until(bench.hold((0.2, 0, 0), 1), lambda tick: tick.output.phase == "stop") == approx(0.32)


@pytest.mark.parametrize(
    ("first", "seconds"),
    [
        ("{failure_is_success: {timeout: Halt, seconds: 0.2}}", 0.22),
        ("{repeat: {Wait: {seconds: 0.1}}, times: 3}", 0.33),
        ("{parallel: [Wait: {seconds: 0.1}, Wait: {seconds: 0.4}], succeed_on: one}", 0.11),
        ("{once: {Wait: {seconds: 0.2}}}", 0.21),
    ],
)
def test_memory_parallels_and_decorators_in_a_file(first, seconds, tmp_path):
    bench = file_bench(tmp_path, f"{{sequence: [{first}, {USUAL}], memory: true}}")
    assert seconds_until(bench.hold((0.5, 0, 0), 0.6), rolls) == approx(seconds)


def test_a_run_replays_without_the_users_code(tmp_path):
    class Fickle(Creep):
        def update(self):
            return 1 / 0 if self.view.now > 1.5 else super().update()

    with Recorder(config_of(), tmp_path, tree=above_the_default(Fickle())) as recorder:
        driver = Driver(recorder)
        driver.hold(Twist(0.5, 0.2, 0), 0.8)
        recorder.signal("person_near", True, driver.now)
        driver.hold(Twist(0.5, 0.2, 0), 1.2)
    done = cli("replay", tmp_path)
    assert done.status == 0 and "bit for bit" in done.out and "Fickle raised ZeroDivisionError" in done.out


@pytest.mark.parametrize("name", sorted({*swerve_executive.__all__} & {*behaviours.__all__}))
def test_a_behaviour_that_is_mistaken_for_the_command_of_its_name_says_so(name):
    way_out = f"import the command {name} from swerve_executive, and write behaviours.{name}"
    with pytest.raises(InputError, match=way_out):
        getattr(behaviours, name)(Twist(), "linear")
    executive = Executive(config_of())
    executive.command(getattr(behaviours, name)(), 0.0)
    assert way_out in executive.tick(0.0, swerve_executive.JointSample(0.0, [0.0] * 4, [0.0] * 4)).reason


def test_a_subclass_of_a_phase_gets_initialise_and_terminate():
    calls = []

    class LoggedDrive(behaviours.Drive):
        def initialise(self):
            calls.append("initialise")

        def terminate(self, new_status):
            calls.append(new_status)

    bench = Bench(root=Selector("root", False, [LoggedDrive(), default_tree()]))
    bench.hold((0.5, 0, 0), 1)
    del calls[:]
    bench.hold((0.5, 0, 0), 0.1)
    assert calls == []
    bench.hold((0, 0, 0), 0.02)
    assert calls == [Status.FAILURE, "initialise", Status.FAILURE]
