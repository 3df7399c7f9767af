"""What is stored in the database."""

from experiments.models.accounts import FailedSignIn, Invitation
from experiments.models.jobs import Job, Part
from experiments.models.play import (
    Participant,
    Server,
    Session,
    SessionEvent,
    Team,
    Trial,
    TrialEvent,
)

__all__ = [
    "FailedSignIn",
    "Invitation",
    "Job",
    "Part",
    "Participant",
    "Server",
    "Session",
    "SessionEvent",
    "Team",
    "Trial",
    "TrialEvent",
]
