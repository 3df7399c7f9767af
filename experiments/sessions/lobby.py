"""The lobby's rules: who gets which role, who is seated with whom, and who is sent home.

This module uses neither Django nor a clock.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import Literal, NamedTuple

from experiments.eventlog import session_events
from experiments.eventlog.session_state import Person, Place, SessionState
from experiments.studies.schema import Lobby

Order = Literal["full", "all"]
"""The experimenter's order to form teams: only the full ones, or all that have anyone waiting."""
_LOADING = timedelta(seconds=5)


class Connected(NamedTuple):
    """The numbers of the participants who are connected, or recently were."""

    present: Collection[int]
    """The participants who have a page open now."""
    around: Collection[int]
    """The participants who had a page open recently. Their places are kept for them."""


def wanted_place(state: SessionState, around: Collection[int]) -> Place | None:
    """Return the first place that nobody is preparing for, so that teams fill one after another."""
    coming = [(p, p.brief) for p in state.unseated() if p.brief and p.number in around]
    kept = {brief for person, brief in coming if _has_reservation(state, person)}
    spare = Counter(state.role(brief) for p, brief in coming if not _has_reservation(state, p))
    for place in state.open_places():
        if place not in kept:
            spare[state.role(place)] -= 1
            if spare[state.role(place)] < 0:
                return place
    return None


def due_lobby_events(
    state: SessionState, rules: Lobby, company: Connected, now: datetime, order: Order | None = None
) -> list[session_events.SessionLogEvent]:
    """Return the events that are due in the lobby. To log them, the caller must hold the lock."""
    if state.paused_at or state.ended or rules.grouping == "links":
        return []
    order = "all" if state.opened.purpose == "preview" else order
    due = list(_form_teams(state, rules, company, now, order))
    state = state.after((now, event) for event in due)
    for person in state.unseated():
        if event := _reassign_or_release(state, person, company):
            due.append(event)
            state = state.after([(now, event)])
    return due


def _form_teams(
    state: SessionState, rules: Lobby, company: Connected, now: datetime, order: Order | None
) -> Iterator[session_events.SessionLogEvent]:
    unseated = state.unseated()
    # The monitor shows someone in the lobby a moment before their page has connected.
    loading = {p.number for p in unseated if order and p.queued_at and now - p.queued_at < _LOADING}
    present = loading.union(company.present)
    ready = (p for p in unseated if p.queued_at and p.number in present)
    queue = sorted(ready, key=lambda person: (person.queued_at, person.number))
    kept = {
        p.brief: p for p in unseated if _has_reservation(state, p) and p.number in company.around
    }
    by_arrival = rules.grouping == "arrival"

    def out_of_time(person: Person) -> bool:
        waited = now - (person.queued_at or now)
        return bool(by_arrival and rules.timeout and waited >= timedelta(seconds=rules.timeout))

    for team, grouped in groupby(state.open_places(), key=lambda place: place.team):
        if not queue:
            return
        places, members = list(grouped), dict[Place, Person]()
        for place in places:
            if person := _first_for(state, place, kept.get(place), queue):
                members[place] = person
                queue.remove(person)
        late = [person for person in members.values() if out_of_time(person)]
        full = len(members) == len(places) and (by_arrival or order)
        if full or (members and order == "all") or (late and rules.on_timeout == "agents"):
            yield from (session_events.Seated(p.number, *place) for place, p in members.items())
            yield session_events.TeamFormed(team)
        else:
            yield from (session_events.Released(person.number, "timeout") for person in late)
    yield from (session_events.Released(p.number, "timeout") for p in queue if out_of_time(p))


def _first_for(
    state: SessionState, place: Place, holder: Person | None, queue: list[Person]
) -> Person | None:
    if holder:
        return holder if holder in queue else None
    role = state.role(place)
    free = (p for p in queue if not _has_reservation(state, p))
    return next((p for p in free if p.brief and state.role(p.brief) == role), None)


def _reassign_or_release(
    state: SessionState, person: Person, company: Connected
) -> session_events.SessionLogEvent | None:
    """Give a new role to someone whose role no open team has. If no team is open, release them."""
    places = state.open_places()
    if (first := next(places, None)) is None:
        return session_events.Released(person.number, "full")
    role = person.brief and state.role(person.brief)
    if role == state.role(first) or any(role == state.role(place) for place in places):
        return None
    wanted = wanted_place(state, company.around) if person.number in company.present else None
    return session_events.Briefed(person.number, *wanted, reserved=False) if wanted else None


def _has_reservation(state: SessionState, person: Person) -> bool:
    return bool(person.reserved and person.brief and not state.teams[person.brief.team].formed)
