"""The guard, a second process that stops the wheels if the node dies or hangs, and the node's handover to it."""
