"""A run of the live node replays exactly."""

import signal

import pytest

pytest.importorskip("rclpy")

from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from swerve_executive.model.values import Twist


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=lambda number: number.name)
def test_a_fault_recorded_from_the_live_node_replays_exactly(rig, ending):
    def jam(message):
        message.position[6] = 0.0
        return [message]

    folder = rig.folder / "recording"
    robot = rig.robot({"record_folder": str(folder)}).start()
    robot.drive(Twist(0.6), 1.0)
    slower = Parameter("body.max_linear_speed", value=0.5).to_parameter_msg()
    rig.call(SetParameters, f"{robot.name}/set_parameters", parameters=[slower])
    robot.edit, robot.command = jam, Twist(0.3, 0.4)
    rig.run_until(lambda: robot.phase == "fault", "the fault")
    assert "rear_left" in robot.expect("motion", "rear_left").message
    rig.run(1.0)
    robot.expect("recording", "ok")
    robot.expect("timing", "paused", running=False)  # by now the writer has flushed
    robot.process.signal(ending)
    robot.process.wait()

    replay = rig.python("-m", "swerve_executive", "replay", folder)
    assert replay.wait() == 0
    assert "bit for bit" in replay.output
    assert "rear_left" in replay.output
