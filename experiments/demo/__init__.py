"""The demo: the only place where a visitor can start a game."""
