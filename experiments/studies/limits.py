"""Limits that the console shares with the command line, whose help must load at once."""

MOST_TEAMS = 100_000
