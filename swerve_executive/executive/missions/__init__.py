"""Missions: py_trees trees whose leaves are tasks, waits and events.

A mission is a command. In each tick its tree is ticked first, and gives *orders*, such as which task is to run. The
executive's own tree then decides what the robot does, so its rules hold inside every mission. `steps.py` has the
leaves, `tree.py` ticks a mission's tree, and `runner.py` carries out its orders.
"""
