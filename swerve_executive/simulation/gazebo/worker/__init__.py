"""The program that holds Gazebo. It runs in Gazebo's own Python, so it imports nothing of ours from outside here."""
