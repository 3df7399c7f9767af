"""Who gets which role, who is seated with whom, and who is sent home. No Django, and no clock."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import Literal, NamedTuple

from experiments.eventlog import session_events
from experiments.eventlog.session_state import Person, Place, SessionState
from experiments.studies.schema import Lobby

Order = Literal["full", "all"]
"""The experimenter's: form the teams that are full, or all that have anyone waiting."""
_LOADING = timedelta(seconds=5)


class Company(NamedTuple):
    """Participants, by number."""

    present: Collection[int]
    """With a page open now."""
    around: Collection[int]
    """With one open lately. Their places are kept for them."""


def wanted_place(state: SessionState, around: Collection[int]) -> Place | None:
    """The first place that nobody is getting ready for. Teams thus fill one after another."""
    coming = [(p, p.brief) for p in state.unseated() if p.brief and p.number in around]
    kept = {brief for person, brief in coming if _has_reservation(state, person)}
    spare = Counter(state.role(brief) for p, brief in coming if not _has_reservation(state, p))
    for place in state.open_places():
        if place not in kept:
            spare[state.role(place)] -= 1
            if spare[state.role(place)] < 0:
                return place
    return None


def gather(
    state: SessionState, rules: Lobby, company: Company, now: datetime, order: Order | None = None
) -> list[session_events.SessionLogEvent]:
    """What is due in the lobby. The caller holds the session's lock, so nothing happens twice."""
    if state.paused_at or state.ended or rules.grouping == "links":
        return []
    order = "all" if state.opened.purpose == "preview" else order
    due = list(_form_teams(state, rules, company, now, order))
    state = state.after((now, event) for event in due)
    for person in state.unseated():
        if event := _for_the_unplaced(state, person, company):
            due.append(event)
            state = state.after([(now, event)])
    return due


def _form_teams(
    state: SessionState, rules: Lobby, company: Company, now: datetime, order: Order | None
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


def _for_the_unplaced(
    state: SessionState, person: Person, company: Company
) -> session_events.SessionLogEvent | None:
    """Someone whose role no open team has gets one that is wanted. With no team open, they go."""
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
