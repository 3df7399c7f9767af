"""These steps turn a grid of text cells into a matrix. `reading.py` gives their order."""
