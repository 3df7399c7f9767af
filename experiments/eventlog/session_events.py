"""What happens outside trials. These records are stored: their tags and fields are a format."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from auction_core.game.events import Interrupted
from experiments.studies.pay import PayTerms, SessionPay
from experiments.studies.questions import QuestionType
from experiments.studies.source import Source

Purpose = Literal["study", "simulation", "demo", "preview", "rehearsal"]
Reason = Literal["quiz", "timeout", "full", "removed", "ended", "attention"]
"""Why someone was sent home."""
Action = Literal[
    "pause",
    "resume",
    "add_time",
    "close_round",
    "bring_change",
    "message",
    "clear_message",
    "end",
    "form_teams",
    "remove",
    "let_back",
    "erase",
]


class SessionOpened(Struct, frozen=True, tag="session_opened"):
    title: str
    seed: int
    purpose: Purpose
    factors: tuple[str, ...]
    within: tuple[str, ...]
    """The factors whose levels every team plays."""
    purse: SessionPay
    study: Source
    teams_before: int = 0
    """The number of teams in earlier sessions. This session continues their order of treatments."""

    @property
    def simulated(self) -> bool:
        return self.purpose in ("simulation", "rehearsal")


class TeamPlanned(Struct, frozen=True, tag="team_planned"):
    team: int
    roles: tuple[int, ...]
    """The role of each member. People with the same role get the same instructions."""


class TrialScheduled(Struct, frozen=True, tag="trial_scheduled"):
    trial: int
    team: int
    number: int
    treatment: str
    levels: dict[str, str]
    practice: bool
    seats: tuple[int, ...]
    """The seat of each member."""
    terms: PayTerms
    block: int | None = None
    """One team of each between-team treatment makes a block. Version 0.1 did not record it."""


class Arrived(Struct, frozen=True, tag="arrived"):
    participant: int
    consented: bool
    """It is False for an agent, or without a consent page. People who decline are not logged."""
    desk: str | None = None


class Briefed(Struct, frozen=True, tag="briefed"):
    """From now on the participant's pages are those of this member of this team."""

    participant: int
    team: int
    member: int
    reserved: bool
    """Whether a personal link or a desk ties them to that very place."""


class Delegated(Struct, frozen=True, tag="delegated"):
    """An outside agent holds this link from now on. It sees no pages, and is not paid."""

    participant: int


class PageDone(Struct, frozen=True, tag="page_done"):
    participant: int
    page: str
    trial: int | None = None


class QuizAnswer(Struct, frozen=True):
    question: str
    text: str
    answer: str
    correct: bool


class QuizAnswered(Struct, frozen=True, tag="quiz_answered"):
    participant: int
    attempt: int
    answers: tuple[QuizAnswer, ...]
    late: bool = False
    """Whether the answers came too late to count, for example after the person was sent home."""


class Queued(Struct, frozen=True, tag="queued"):
    participant: int


class Seated(Struct, frozen=True, tag="seated"):
    participant: int
    team: int
    member: int


class TeamFormed(Struct, frozen=True, tag="team_formed"):
    team: int


class Released(Struct, frozen=True, tag="released"):
    participant: int
    reason: Reason


class SurveyAnswer(Struct, frozen=True, omit_defaults=True):
    question: str
    type: QuestionType
    answer: str | None
    score: int | None = None
    """The answer as a number. A reversed item is scored from the other end."""
    scale: str | None = None
    options: int | None = None
    """The number of different values that the answer could have."""
    step: int = 1
    """The distance between neighbouring numbers that could be given."""
    number: Decimal | None = None
    """The answer to a question of the type `number`."""
    chosen: tuple[str, ...] = ()
    """The options that were ticked, in a question of the type `multiple`."""
    other: str | None = None
    """What was typed into the "other" field."""
    shown: bool = True
    """False if the question was not asked, because of an earlier answer."""
    position: int | None = None
    """Where the question stood, from 1, in a survey whose order is random."""
    order: tuple[int, ...] = ()
    """The numbers of the options in the order in which they stood, if that was random."""
    about_seat: int | None = None
    """The teammate who was rated. The question's name then ends in a dot and this number."""
    passed: bool | None = None
    """Whether the answer was right, if the question is an attention check."""

    @property
    def given(self) -> tuple[str, ...]:
        """The answer, or each option that was ticked."""
        return self.chosen or ((self.answer,) if self.answer else ())

    @property
    def value(self) -> float | None:
        """The number that the answer adds to its scale."""
        return self.score if self.number is None else float(self.number)


class SurveyAnswered(Struct, frozen=True, tag="survey_answered"):
    participant: int
    survey: str
    trial: int | None
    answers: tuple[SurveyAnswer, ...] | None
    """It is None once the answers have been erased."""
    late: bool | None = None
    """Whether the team had begun a later trial, or the person had been sent home.

    It is None in the logs of version 0.1, which did not record this.
    """


class Finished(Struct, frozen=True, tag="finished"):
    """The participant has been shown this pay."""

    participant: int
    fee: Decimal
    bonus: Decimal


class Intervened(Struct, frozen=True, tag="intervened", omit_defaults=True):
    """An action of the experimenter. Without a team or a participant, it applies to everyone."""

    action: Action
    by: str
    team: int | None = None
    participant: int | None = None
    seconds: float | None = None
    text: str | None = None


ParticipantEvent = (
    Briefed
    | Delegated
    | PageDone
    | QuizAnswered
    | Queued
    | Seated
    | Released
    | SurveyAnswered
    | Finished
)
SessionLogEvent = (
    SessionOpened
    | TeamPlanned
    | TrialScheduled
    | Arrived
    | ParticipantEvent
    | TeamFormed
    | Intervened
    | Interrupted
)
