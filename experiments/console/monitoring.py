"""What the live monitor shows of a session."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db.models import Q

from experiments.console.team_cards import OVERDUE, OVERDUE_WITH_SLOW_AGENTS, TeamCard
from experiments.eventlog.session_state import Person
from experiments.models import FormDraft, Session, Trial
from experiments.sessions import presence, store
from experiments.sessions.repeats import earlier_sessions
from experiments.sessions.steps import step_of
from experiments.trials.trial_progress import progress_of


@dataclass(frozen=True)
class PersonRow:
    person: Person
    page: str
    connected: bool
    has_trials: bool
    """Whether the person's team has trials left, in which an agent could take their seat."""
    earlier_session: str | None


class Monitor:
    def __init__(self, session: Session, now: datetime) -> None:
        self.session, self.now = session, now
        self.state, self.study = store.current(session), store.frozen_study(session)
        seen = presence.last_seen(session).items()
        self._present = {number for number, at in seen if at > now}
        # Someone who has only just closed a page is probably loading the next.
        self._gone = {number for number, at in seen if at <= now - presence.LEASE}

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

    @cached_property
    def overdue_teams(self) -> set[int]:
        """Return the overdue teams of the whole session, and not only those on this page."""
        trials = Trial.objects.filter(team__session=self.session, after=None)
        late = Q()
        for leased, patience in (
            (Q(agent_server=""), OVERDUE),
            (~Q(agent_server=""), OVERDUE_WITH_SLOW_AGENTS),
        ):
            late |= leased & Q(due_at__lt=self.now - patience, updated_at__lt=self.now - patience)
        return set(trials.filter(late).values_list("team__number", flat=True))

    @cached_property
    def teams_with_failed_agents(self) -> set[int]:
        """Return the teams in which a fallback move has been played, in any trial so far."""
        trials = Trial.objects.filter(team__session=self.session, fallbacks__gt=0).order_by()
        return set(trials.values_list("team__number", flat=True))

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

    def formed_teams(self) -> list[int]:
        """Return the teams' numbers, in the order in which they fill the monitor's pages.

        A session may have thousands, so this goes only by trouble that shows without a trial's log.
        """
        unfinished = Trial.objects.filter(team__session=self.session, after=None).exclude(
            phase="over"
        )
        playing = set(unfinished.values_list("team__number", flat=True))

        def position(number: int) -> tuple[bool, ...]:
            members = (self.state.people[n] for n in self.state.teams[number].members.values())
            lacks_someone = any(p.number in self._gone and not p.released for p in members)
            is_playing = number in playing
            return (
                not is_playing,
                number not in self.overdue_teams,
                not (is_playing and lacks_someone),
                number not in self.teams_with_failed_agents,
            )

        return sorted((n for n, plan in self.state.teams.items() if plan.formed), key=position)

    def teams(self, numbers: list[int]) -> list[TeamCard]:
        """Return these teams, those in trouble first."""
        progress, serials = store.progress(self.session, numbers), {}
        for number in numbers:
            trials = self.state.teams[number].trials
            coming = next((t for t in trials if t.trial not in progress.outcomes), None)
            # After an early end, the last trial may never have been played.
            shown = coming or next(filter(progress.has_begun, reversed(trials)), trials[0])
            serials[shown.trial] = number
        cards = []
        found = Trial.objects.filter(team__session=self.session, serial__in=serials)
        for trial in found.select_related("team"):
            number = serials[trial.serial]
            cards.append(
                TeamCard(
                    number=number,
                    plan=self.state.teams[number],
                    trial=trial,
                    progress=progress_of(trial),
                    people=self.state.people,
                    gone=self._gone,
                    has_failed_agent=number in self.teams_with_failed_agents,
                    now=self.now,
                )
            )
        return sorted(cards, key=lambda card: card.position)
