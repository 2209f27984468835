"""The plain controller is a fair yardstick, and the animation shows what happened."""

import pytest

from benchmarks.plain import Plain
from swerve_executive import Twist
from swerve_executive.simulation.plant import JointPlant
from swerve_executive.simulation.runner import Runner


@pytest.mark.parametrize("cosine", [False, True])
def test_the_plain_controller_arrives_flips_and_keeps_each_joint_s_limits(config, cosine):
    runner = Runner(Plain(config, cosine), JointPlant(config))
    runner.hold(Twist(0.5), 1.0)
    assert runner.hold(Twist(-0.5), 1.0).output.steering_positions == (0.0,) * 4
    sent = runner.hold(Twist(0.2, 0.5, 1.0), 1.5).sent
    assert (sent.vx, sent.vy, sent.wz) == pytest.approx((0.2, 0.5, 1.0))
    assert [name for name in runner.limits.broken if not name.startswith("body.")] == []


def test_the_animation_has_skid_marks_on_the_plain_side_only(gazebo, tmp_path):
    image = pytest.importorskip("PIL.Image")
    from benchmarks.animation import FOOTER, HEADER, HEIGHT, WIDTH, write_animation

    write_animation(path := tmp_path / "both.gif")
    with image.open(path) as gif:
        assert gif.n_frames > 100
        gif.seek(gif.n_frames - 1)
        floors = [gif.convert("RGB").crop((x, HEADER, x + WIDTH, HEIGHT - FOOTER)) for x in (0, WIDTH)]
    plain, ours = (sum(count for count, (r, g, _) in floor.getcolors() if r > g + 100) for floor in floors)
    assert plain > 500 and ours == 0
    assert path.stat().st_size < 600_000
