"""What the live monitor shows of a session."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Literal

from auction_core.game.events import Ending
from auction_core.game.state import Presence, State
from experiments.journey.chart import Chart, convergence_chart
from experiments.journey.results import Matrix, revealed
from experiments.journey.wording import seat_name
from experiments.live import duties
from experiments.live.course import course_of
from experiments.live.table import Table
from experiments.models import FormDraft, Session, Team, Trial
from experiments.sessions import presence, store
from experiments.sessions.events import TrialScheduled
from experiments.sessions.repeats import earlier_sessions
from experiments.sessions.stages import stage_of
from experiments.sessions.state import Person, Plan

_OVERDUE = timedelta(seconds=3)
_OCCUPANTS: dict[Presence | Literal["idle"], str] = {
    "agent": "agent",
    "expected": "not here yet",
    "present": "connected",
    "outside": "outside agent",
    "away": "connection lost",
    "covered": "agent standing in",
    "idle": "idle, so an agent is standing in",
}

_ENDINGS: dict[Ending, str] = {
    "complete": "complete",
    "round_limit": "round limit",
    "time_limit": "out of time",
    "stalled": "nobody was bidding",
    "stopped": "ended early",
}
_PHASES = {"revision": ", the coordinator's turn", "probe": ", belief probe", "review": ", review"}


@dataclass(frozen=True)
class PersonRow:
    person: Person
    page: str
    connected: bool
    has_trials: bool
    """Whether their team has any left, in which an agent could take their seat."""
    earlier_session: str | None


@dataclass(frozen=True)
class SeatRow:
    seat: int
    name: str
    person: Person | None
    presence: Presence | Literal["idle"]
    occupant: str
    holding_up: int | None
    """The seconds for which the team has been waiting for this seat."""


@dataclass(frozen=True)
class TeamCard:
    number: int
    scheduled: TrialScheduled
    trials: int
    table: Table
    standing: str
    seconds_left: int | None
    overdue: bool
    seats: list[SeatRow]
    matrix: Matrix
    chart: Chart
    optimum: Decimal


class Monitor:
    def __init__(self, session: Session, now: datetime) -> None:
        self.session, self.now = session, now
        self.state, self.study = store.current(session), store.frozen_study(session)
        self._present = presence.company(session, now).present

    def counts(self) -> dict[str, int]:
        standings = Counter(person.standing for person in self.state.people.values())
        return {
            "Connected": len(self._present),
            "Getting ready": standings["preparing"],
            "In the lobby": standings["waiting"],
            "In teams": standings["seated"],
            "Finished": standings["finished"],
            "Released": standings["released"],
        }

    def overdue_teams(self) -> list[int | None]:
        """Of the whole session, whichever teams are on the page."""
        trials = Trial.objects.filter(team__session=self.session, after=None)
        late = trials.filter(due_at__lt=self.now - _OVERDUE, updated_at__lt=self.now - _OVERDUE)
        return list(late.values_list("team__number", flat=True)[:50])

    def teams_with_failed_agents(self) -> list[int]:
        """The teams in which a fallback move has been played, in any trial so far."""
        trials = Trial.objects.filter(team__session=self.session, fallbacks__gt=0).order_by()
        return sorted(set(trials.values_list("team__number", flat=True)))[:50]

    def people(self, chosen: list[Person]) -> list[PersonRow]:
        progress = store.progress(self.session, {p.place.team for p in chosen if p.place})
        rows, earlier = [], earlier_sessions(self.session)
        drafted = defaultdict(list)
        drafts = FormDraft.objects.filter(participant__session=self.session)
        for number, name in drafts.values_list("participant__number", "stage"):
            drafted[number].append(name)
        for person in chosen:
            stage = stage_of(self.study, self.state, person, progress, drafted[person.number])
            page = f"survey {stage.survey}" if stage.survey else stage.page
            page += f", trial {stage.trial.number}" if stage.trial else ""
            page += f", attempt {person.attempts + 1}" if stage.page == "quiz" else ""
            page = "outside agent" if person.actor == "agent" else page
            trials = self.state.teams[person.place.team].trials if person.place else ()
            left = any(trial.trial not in progress.outcomes for trial in trials)
            connected = person.number in self._present
            rows.append(PersonRow(person, page, connected, left, earlier.get(person.number)))
        return rows

    def teams(self, numbers: list[int]) -> list[TeamCard]:
        teams = self.session.teams.filter(number__in=numbers)
        return [self._card(team, self.state.teams[team.number]) for team in teams]

    def _card(self, team: Team, plan: Plan) -> TeamCard:
        trial = team.current_trial()
        if trial.is_over:  # After an early end, the last trial may never have been played.
            begun = filter(store.progress(self.session, [team.number]).has_begun, plan.trials)
            trial = team.trials.get(number=max((t.number for t in begun), default=1))
        table, points, optimum = course_of(trial)
        state, scheduled = table.state, plan.trials[trial.number - 1]
        closes = duties.deadline(state, table.clock) or duties.start_time(state, table.clock)
        late = table.due_at and self.now - max(table.due_at, table.clock.latest) > _OVERDUE
        return TeamCard(
            number=team.number,
            scheduled=scheduled,
            trials=len(plan.trials),
            table=table,
            standing=_standing(state),
            seconds_left=max(int((closes - self.now).total_seconds()), 0) if closes else None,
            overdue=bool(late),
            seats=[self._seat(table, plan, scheduled, seat) for seat in state.presence],
            matrix=revealed(state, best=()),
            chart=convergence_chart(points, optimum, table.state.parts.timing.unit),
            optimum=optimum,
        )

    def _seat(self, table: Table, plan: Plan, scheduled: TrialScheduled, seat: int) -> SeatRow:
        state = table.state
        presence: Presence | Literal["idle"] = state.presence[seat]
        if presence == "present" and seat in state.idle:
            presence = "idle"
        person = self.state.people.get(plan.participant_in(scheduled, seat) or 0)
        deciding = any(s == seat for s, _ in state.open_lines) and not state.paused
        waited = (
            int((self.now - table.clock.turn_start[seat]).total_seconds()) if deciding else None
        )
        name = seat_name(state.structure, seat)
        return SeatRow(seat, name, person, presence, _OCCUPANTS[presence], waited)


def _standing(state: State) -> str:
    if state.ending:
        return f"over: {_ENDINGS[state.ending]}"
    if state.phase == "waiting":
        return "waiting to start"
    return f"{state.parts.timing.unit} {state.round}{_PHASES.get(state.phase, '')}"
