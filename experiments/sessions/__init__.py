"""A session: its own log, the lobby, and what participants and experimenters do to it."""
