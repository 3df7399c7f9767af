"""What is stored in the database."""

from experiments.models.accounts import FailedSignIn, Invitation
from experiments.models.console import Draft, Room
from experiments.models.jobs import Job, Part
from experiments.models.people import (
    ChatText,
    FormDraft,
    Participant,
    Recruit,
    StoredCall,
    SurveyAnswers,
)
from experiments.models.play import Server, Session, SessionEvent, Team, Trial, TrialEvent

__all__ = [
    "ChatText",
    "Draft",
    "FailedSignIn",
    "FormDraft",
    "Invitation",
    "Job",
    "Part",
    "Participant",
    "Recruit",
    "Room",
    "Server",
    "Session",
    "SessionEvent",
    "StoredCall",
    "SurveyAnswers",
    "Team",
    "Trial",
    "TrialEvent",
]
