"""Trials in play: their logs in the database, the referee and the scheduler."""
