"""The logs of trials and sessions: their events, their encoding and their older versions."""
