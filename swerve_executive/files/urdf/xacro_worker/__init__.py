"""The process in which xacro runs. It is started as a script, so that this folder leads its import path."""
