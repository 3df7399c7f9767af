"""What the live monitor shows of a session."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Literal

from django.db.models import Q

from auction_core.game.events import Ending
from auction_core.game.state import Presence, State
from experiments.agent_runner.runner import TIME_LIMIT
from experiments.eventlog.session_events import TrialScheduled
from experiments.eventlog.session_state import Person, TeamPlan
from experiments.instructions.wording import seat_name
from experiments.models import FormDraft, Session, Team, Trial
from experiments.participant.chart import Chart, convergence_chart
from experiments.participant.results import RevealedMatrix, revealed
from experiments.sessions import presence, store
from experiments.sessions.repeats import earlier_sessions
from experiments.sessions.steps import step_of
from experiments.trials import scheduled_actions
from experiments.trials.snapshot import TrialSnapshot
from experiments.trials.trial_progress import progress_of

_OVERDUE = timedelta(seconds=3)
_OVERDUE_WITH_SLOW_AGENTS = _OVERDUE + timedelta(seconds=TIME_LIMIT)
"""A trial with slow agents is overdue only after the agents' time limit has passed as well."""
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
    """Whether the person's team has trials left, in which an agent could take their seat."""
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
    snapshot: TrialSnapshot
    status_text: str
    seconds_left: int | None
    overdue: bool
    seats: list[SeatRow]
    matrix: RevealedMatrix
    chart: Chart
    optimum: Decimal


class Monitor:
    def __init__(self, session: Session, now: datetime) -> None:
        self.session, self.now = session, now
        self.state, self.study = store.current(session), store.frozen_study(session)
        self._present = presence.who_is_connected(session, now).present

    def counts(self) -> dict[str, int]:
        statuses = Counter(person.final_status for person in self.state.people.values())
        return {
            "Connected": len(self._present),
            "Getting ready": statuses["preparing"],
            "In the lobby": statuses["waiting"],
            "In teams": statuses["seated"],
            "Finished": statuses["finished"],
            "Released": statuses["released"],
        }

    def overdue_teams(self) -> list[int | None]:
        """Return the overdue teams of the whole session, and not only those on this page."""
        trials = Trial.objects.filter(team__session=self.session, after=None)
        late = Q()
        for leased, patience in (
            (Q(agent_server=""), _OVERDUE),
            (~Q(agent_server=""), _OVERDUE_WITH_SLOW_AGENTS),
        ):
            late |= leased & Q(due_at__lt=self.now - patience, updated_at__lt=self.now - patience)
        return list(trials.filter(late).values_list("team__number", flat=True)[:50])

    def teams_with_failed_agents(self) -> list[int]:
        """Return the teams in which a fallback move has been played, in any trial so far."""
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
            step = step_of(self.study, self.state, person, progress, drafted[person.number])
            page = f"survey {step.survey}" if step.survey else step.page
            page += f", trial {step.trial.number}" if step.trial else ""
            page += f", attempt {person.attempts + 1}" if step.page == "quiz" else ""
            page = "outside agent" if person.actor == "agent" else page
            trials = self.state.teams[person.place.team].trials if person.place else ()
            left = any(trial.trial not in progress.outcomes for trial in trials)
            connected = person.number in self._present
            rows.append(PersonRow(person, page, connected, left, earlier.get(person.number)))
        return rows

    def teams(self, numbers: list[int]) -> list[TeamCard]:
        teams = self.session.teams.filter(number__in=numbers)
        return [self._card(team, self.state.teams[team.number]) for team in teams]

    def _card(self, team: Team, plan: TeamPlan) -> TeamCard:
        trial = team.current_trial()
        if trial.is_over:  # After an early end, the last trial may never have been played.
            begun = filter(store.progress(self.session, [team.number]).has_begun, plan.trials)
            trial = team.trials.get(number=max((t.number for t in begun), default=1))
        snapshot, points, optimum = progress_of(trial)
        state, scheduled = snapshot.state, plan.trials[trial.number - 1]
        closes = scheduled_actions.deadline(state, snapshot.clock) or scheduled_actions.start_time(
            state, snapshot.clock
        )
        patience = _OVERDUE_WITH_SLOW_AGENTS if trial.agent_server else _OVERDUE
        late = snapshot.due_at and self.now - max(snapshot.due_at, snapshot.clock.latest) > patience
        return TeamCard(
            number=team.number,
            scheduled=scheduled,
            trials=len(plan.trials),
            snapshot=snapshot,
            status_text=_status_text(state),
            seconds_left=max(int((closes - self.now).total_seconds()), 0) if closes else None,
            overdue=bool(late),
            seats=[self._seat(snapshot, plan, scheduled, seat) for seat in state.presence],
            matrix=revealed(state, best=()),
            chart=convergence_chart(points, optimum, snapshot.state.parts.timing.unit),
            optimum=optimum,
        )

    def _seat(
        self, snapshot: TrialSnapshot, plan: TeamPlan, scheduled: TrialScheduled, seat: int
    ) -> SeatRow:
        state = snapshot.state
        presence: Presence | Literal["idle"] = state.presence[seat]
        if presence == "present" and seat in state.idle:
            presence = "idle"
        person = self.state.people.get(plan.participant_in(scheduled, seat) or 0)
        deciding = any(s == seat for s, _ in state.open_lines) and not state.paused
        waited = (
            int((self.now - snapshot.clock.turn_start[seat]).total_seconds()) if deciding else None
        )
        name = seat_name(state.structure, seat)
        return SeatRow(seat, name, person, presence, _OCCUPANTS[presence], waited)


def _status_text(state: State) -> str:
    if state.ending:
        return f"over: {_ENDINGS[state.ending]}"
    if state.phase == "waiting":
        return "waiting to start"
    return f"{state.parts.timing.unit} {state.round}{_PHASES.get(state.phase, '')}"
