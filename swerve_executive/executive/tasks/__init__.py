"""What the executive remembers and works out for a `GoTo` or a `FollowPath`.

`manager.py` takes the tasks as they come, and ends them. The phases in `phases/tasks.py` run them, with `planner.py`,
which makes the plan, and `driver.py`, which follows it. All that is kept between ticks is in `state.py`.
"""
