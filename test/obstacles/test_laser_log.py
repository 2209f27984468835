"""A real lidar's noise and missing returns do not slow the robot, but the walls that it sees do if they are near."""

import pytest

from benchmarks.obstacles.laser_log import replay


@pytest.mark.slow
@pytest.mark.parametrize(("margin", "is_held"), [(0.1, False), (1.0, True)])
def test_the_log_holds_the_robot_back_only_with_a_margin_that_its_corridors_do_not_leave(field, margin, is_held):
    ticks = replay(field / "maps" / "sena_one_loop.csv", {"obstacles.margin": margin, "rate": 20.0})
    assert any(tick.output.limit.startswith("obstacles.") for tick in ticks) == is_held
