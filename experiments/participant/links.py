"""The links that an experimenter hands out."""

from collections import defaultdict

from django.urls import reverse
from msgspec import Struct

from experiments.models import Session
from experiments.participant.recruiting import query_template
from experiments.sessions import store


class SeatLink(Struct):
    seat: int
    """The participant's seat in the first trial."""
    coordinator: bool
    link: str


class TeamLinks(Struct):
    team: int
    treatment: str
    seats: list[SeatLink]


def join_link(session: Session, address: str) -> str | None:
    """Return the link by which anyone can join, or None if the session has only personal links."""
    file = store.frozen_study(session).file
    if file.lobby.grouping == "links" or session.purpose != "study":
        return None
    return address + reverse("join", args=[session.token]) + query_template(file.recruiting)


def team_links(session: Session, address: str) -> list[TeamLinks]:
    study, own, links = store.frozen_study(session), defaultdict(list), []
    for participant in session.participants.filter(desk=None, team__gt=0):
        own[participant.team].append(participant)
    for team, plan in store.current(session).teams.items():
        first, seats = plan.trials[0], []
        for participant in own[team]:
            seat, link = (
                first.seats[participant.member - 1],
                reverse("play", args=[participant.token]),
            )
            coordinator = study.treatment(first.treatment).structure.coordinator
            seats.append(SeatLink(seat, seat == coordinator, address + link))
        links.append(TeamLinks(team, study.arm_name(first.levels), seats))
    return links
