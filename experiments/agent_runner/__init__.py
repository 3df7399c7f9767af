"""Getting slow agents their turns, away from the event loop and the database's thread."""
