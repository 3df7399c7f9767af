"""The built-in agents, which choose moves from a seat's view."""
