"""The links that an experimenter hands out."""

from django.urls import reverse
from msgspec import Struct

from experiments.live import store
from experiments.models import Session
from experiments.records.logs import scheduled_trials
from experiments.sessions import stored_log


class SeatLink(Struct):
    seat: int
    coordinator: bool
    link: str


class TeamLinks(Struct):
    team: int
    treatment: str
    seats: list[SeatLink]


def team_links(session: Session, address: str) -> list[TeamLinks]:
    treatments = {t.team: t.treatment for t in scheduled_trials(stored_log(session).entries)}
    links = []
    for team in session.teams.prefetch_related("participants"):
        coordinator = store.load(team.trials.get(number=1).pk).state.setup.structure.coordinator
        seats = [
            SeatLink(p.seat, p.seat == coordinator, address + reverse("play", args=[p.token]))
            for p in team.participants.all()
        ]
        links.append(TeamLinks(team.number, treatments[team.number], seats))
    return links
