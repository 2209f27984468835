"""The state machine (may it move?), the tree (what should it do?), and the tick that joins them."""
