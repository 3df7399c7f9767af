"""How news of a bid reaches the seats: on one blackboard, or over a network."""
