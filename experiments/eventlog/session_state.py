"""The state of a session, which is computed from its log. This module does not use Django."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple, Self, assert_never

from msgspec import Struct
from msgspec.structs import replace

from auction_core.game.commands import Actor
from auction_core.game.events import Interrupted
from experiments.eventlog import session_events
from experiments.studies.pay import TrialOutcome

Status = Literal["preparing", "waiting", "seated", "released"]


class Place(NamedTuple):
    team: int
    member: int


class Person(Struct, frozen=True):
    number: int
    arrived_at: datetime
    desk: str | None
    consented: bool
    brief: Place | None = None
    reserved: bool = False
    earlier_briefs: tuple[Place, ...] = ()
    """The places that they were getting ready for before they were given another role."""
    done: frozenset[tuple[str, int | None]] = frozenset()
    """The pages and surveys that the person has completed, each with its trial."""
    attempts: int = 0
    """The person's attempts at the quiz since they were last given a role."""
    last_quiz: tuple[session_events.QuizAnswer, ...] = ()
    has_late_quiz: bool = False
    queued_at: datetime | None = None
    place: Place | None = None
    released: session_events.Reason | None = None
    finished: bool = False
    erased: bool = False
    actor: Actor = "human"

    @property
    def role_changes(self) -> int:
        """How often they have been given another role."""
        return len(self.earlier_briefs)

    @property
    def status(self) -> Status:
        if self.released:
            return "released"
        return "seated" if self.place else "waiting" if self.queued_at else "preparing"

    @property
    def final_status(self) -> Status | Literal["finished"]:
        return "finished" if self.finished and not self.released else self.status


class TeamPlan(Struct, frozen=True):
    """A team: what it is to play, and who has come to play it."""

    roles: tuple[int, ...]
    trials: tuple[session_events.TrialScheduled, ...] = ()
    members: Mapping[int, int] = {}
    """The participant in each place that is taken."""
    formed: bool = False

    def participant_in(self, trial: session_events.TrialScheduled, seat: int) -> int | None:
        return self.members.get(trial.seats.index(seat) + 1) if seat in trial.seats else None


class SessionState(Struct, frozen=True):
    opened: session_events.SessionOpened
    seq: int = 1
    teams: Mapping[int, TeamPlan] = {}
    people: Mapping[int, Person] = {}
    paused_at: datetime | None = None
    ended: bool = False
    messages: tuple[session_events.Intervened, ...] = ()

    @classmethod
    def of(cls, log: Iterable[tuple[datetime, session_events.SessionLogEvent]]) -> "SessionState":
        log = iter(log)
        _, opened = next(log)
        if not isinstance(opened, session_events.SessionOpened):
            raise ValueError(f"A session cannot begin with {opened}.")
        return cls(opened).after(log)

    def after(self, log: Iterable[tuple[datetime, session_events.SessionLogEvent]]) -> Self:
        state = self
        for at, event in log:
            # The state is copied once for the whole batch, and the copy is then changed in place.
            if state is self:
                teams, people = dict(self.teams), dict(self.people)
                state = replace(self, teams=teams, people=people)
            state = replace(state, seq=state.seq + 1, **_apply(state, teams, people, at, event))
        return state

    def role(self, place: Place) -> int:
        return self.teams[place.team].roles[place.member - 1]

    def places(self, only_open: bool = False) -> Iterator[Place]:
        for number, plan in self.teams.items():
            if not (only_open and plan.formed):
                yield from (Place(number, member) for member in range(1, len(plan.roles) + 1))

    def open_places(self) -> Iterator[Place]:
        return self.places(only_open=True)

    def unseated(self) -> list[Person]:
        return [person for person in self.people.values() if not (person.place or person.released)]

    def messages_for(self, person: Person) -> tuple[str, ...]:
        """Return the experimenter's messages. Pages show the latest, and an empty one clears it."""
        teams = (None, person.place and person.place.team)
        return tuple(m.text or "" for m in self.messages if m.team in teams)

    def played(
        self, person: Person, outcomes: Mapping[int, TrialOutcome]
    ) -> Iterator[tuple[session_events.TrialScheduled, int, TrialOutcome]]:
        """Yield each finished trial that the person attended, with their seat and its outcome."""
        for trial in self.teams[person.place.team].trials if person.place else ():
            seat, outcome = seat_of(person, trial), outcomes.get(trial.trial)
            if outcome and outcome.started and seat in outcome.attended:
                yield trial, seat, outcome

    def last_played(
        self, person: Person, outcomes: Mapping[int, TrialOutcome]
    ) -> session_events.TrialScheduled | None:
        """Return the trial whose seats are meant when a survey at the end asks about teammates."""
        return next((trial for trial, _, _ in reversed([*self.played(person, outcomes)])), None)

    def fee(self, person: Person) -> Decimal:
        """Return the person's fee.

        Someone who consented and then handed over to an agent keeps it.
        """
        purse, came = self.opened.purse, person.actor == "human" or person.consented
        return purse.written(purse.fee * came)

    def bonus(self, person: Person, outcomes: Mapping[int, TrialOutcome]) -> Decimal:
        played = self.played(person, outcomes)
        return self.opened.purse.bonus(o.earnings(seat, t.terms) for t, seat, o in played)


def seat_of(person: Person, trial: session_events.TrialScheduled) -> int:
    if person.place is None:
        raise ValueError(f"Participant {person.number} is in no team.")
    return trial.seats[person.place.member - 1]


def _apply(
    state: SessionState,
    teams: dict[int, TeamPlan],
    people: dict[int, Person],
    at: datetime,
    event: session_events.SessionLogEvent,
) -> dict[str, object]:
    """Apply an event to `teams` and `people` in place, and return the other fields that change."""
    match event:
        case session_events.SessionOpened():
            raise ValueError("A session opens only once.")
        case session_events.TeamPlanned(team, roles):
            teams[team] = TeamPlan(roles)
        case session_events.TrialScheduled(team=team):
            teams[team] = replace(teams[team], trials=(*teams[team].trials, event))
        case session_events.TeamFormed(team):
            teams[team] = replace(teams[team], formed=True)
        case session_events.Arrived(participant, consented, desk):
            people[participant] = Person(participant, at, desk, consented)
        case session_events.Intervened():
            return _intervened(state, people, at, event)
        case Interrupted(seconds):
            lost = timedelta(seconds=seconds)
            _extend_lobby_timeouts(people, lost, at)
            return {"paused_at": state.paused_at and state.paused_at + lost}
        case _:
            people[event.participant] = _person_after(people[event.participant], at, event)
            if isinstance(event, session_events.Seated):
                members = {**teams[event.team].members, event.member: event.participant}
                teams[event.team] = replace(teams[event.team], members=members)
    return {}


def _person_after(person: Person, at: datetime, event: session_events.ParticipantEvent) -> Person:
    match event:
        case session_events.Briefed(_, team, member, reserved):
            brief = Place(team, member)
            return Person(
                person.number,
                person.arrived_at,
                person.desk,
                person.consented,
                brief,
                reserved,
                earlier_briefs=(*person.earlier_briefs, person.brief) if person.brief else (),
                actor=person.actor,
                done=frozenset(key for key in person.done if key[0].startswith(survey_page(""))),
            )
        case session_events.Delegated():
            return replace(person, actor="agent")
        case session_events.PageDone(_, page, trial):
            return replace(person, done=person.done | {(page, trial)})
        case session_events.SurveyAnswered(_, survey, trial):
            return replace(person, done=person.done | {(survey_page(survey), trial)})
        case session_events.QuizAnswered(answers=answers, late=late):
            attempts = person.attempts + (not late)
            return replace(person, attempts=attempts, last_quiz=answers, has_late_quiz=late)
        case session_events.Queued():
            return replace(person, queued_at=at)
        case session_events.Seated(_, team, member):
            return replace(person, place=Place(team, member), brief=Place(team, member))
        case session_events.Released(_, reason):
            return replace(person, released=reason)
        case session_events.Finished():
            return replace(person, finished=True)
        case _:
            assert_never(event)


def survey_page(name: str) -> str:
    return f"survey {name}"


def _intervened(
    state: SessionState, people: dict[int, Person], at: datetime, event: session_events.Intervened
) -> dict[str, object]:
    match event.action, event.team, event.participant:
        case "message" | "clear_message", _, _:
            return {"messages": (*state.messages, event)}
        case "erase", _, int(participant):
            people[participant] = replace(people[participant], erased=True)
        case "pause", None, _:
            return {"paused_at": state.paused_at or at}
        case "resume", None, _:
            _extend_lobby_timeouts(people, max(at - (state.paused_at or at), timedelta()), at)
            return {"paused_at": None}
        case "end", None, _:
            return {"ended": True, "paused_at": None}
    return {}


def _extend_lobby_timeouts(people: dict[int, Person], lost: timedelta, now: datetime) -> None:
    """Leave the time in which the lobby could form no team out of each person's waiting time."""
    for person in list(people.values()):
        if person.queued_at and person.status == "waiting":
            later = person.queued_at + lost
            people[person.number] = replace(person, queued_at=min(later, now))
