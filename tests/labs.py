"""A session run through Django's test client, with the scheduler's part played by the test."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from auction_core.agents.seating import agent_moves
from auction_core.game.commands import Join, Play, Start
from experiments.eventlog.session_state import seat_of
from experiments.export.verifying import verify_export
from experiments.export.writing import write_export
from experiments.models import Participant
from experiments.sessions import lobby_service, presence, store
from experiments.sessions.logs import stored_log
from experiments.sessions.opening import open_session
from experiments.studies.source import Source
from experiments.studies.study import load_study
from experiments.trials import store as trials
from tests.servers import study
from tests.visitors import words

CONSENT_ONLY = "[pages]\ninstructions = false\npractice = false\nquiz = false\n"


class Person:
    def __init__(self, lab, url, **form):
        self.lab, self.client = lab, Client()
        self.reply = self.client.post(url, {"consent": "yes", **form})
        self.link = self.reply.get("Location")
        self.here = bool(self.link)

    @property
    def row(self):
        return Participant.objects.get(token=self.link.split("/")[2])

    @property
    def facts(self):
        return self.lab.state.people[self.row.number]

    def look(self):
        return self.client.get(self.link)

    def reads(self):
        return words(self.look())

    @property
    def page(self):
        return self.look().context["step"].page

    def send(self, **form):
        return self.client.post(self.link, {"stage": self.look().context["step"].name, **form})

    def go_to(self, page):
        for _ in range(10):
            if self.page == page:
                return self
            self.send()
        raise AssertionError(f"stuck on {self.page}")


class Lab:
    def __init__(self, rest=CONSENT_ONLY, teams=1, before="", title="Test", **game):
        text = before + study(rest=rest, **game).replace("Test", title, 1)
        self.session = open_session(load_study(Source("s.toml", text)), teams)
        self.url, self.people, self.now = f"/join/{self.session.token}/", [], timezone.now()

    @property
    def state(self):
        return store.current(self.session)

    def join(self, url=None, **form):
        self.people.append(Person(self, url or self.url, **form))
        self._mark_presence()
        return self.people[-1]

    def tick(self, seconds=0):
        self.now = max(self.now, timezone.now()) + timedelta(seconds=seconds)
        self._mark_presence()
        lobby_service.run_lobbies(self.now)
        lobby_service.cover_absent_members(self.now)

    def snapshot(self, team=1):
        return trials.load(self.session.teams.get(number=team).current_trial().pk)

    def command(self, command, team=1):
        trials.command(self.session.teams.get(number=team).current_trial().pk, command, self.now)

    def sit(self, *people, team=1):
        number = self.session.teams.get(number=team).current_trial().number
        for person in people:
            seat = seat_of(person.facts, self.state.teams[team].trials[number - 1])
            self.command(Join(seat, f"a.b.{seat}"), team)

    def play(self, *people, team=1):
        """These people come to the team's next trial, and everyone plays it ideally."""
        trial = self.session.teams.get(number=team).current_trial().pk
        self.sit(*people, team=team)
        self.command(Start(), team)
        while (state := trials.load(trial).state).open_lines:
            seat = state.open_lines[0][0]
            self.command(Play(seat, state.round, next(agent_moves(state, seat)), "human"), team)

    def console(self):
        client = Client()
        client.force_login(User.objects.get_or_create(username="ada")[0])
        return client

    def act(self, action, **form):
        url = f"/console/sessions/{self.session.code}/act/"
        return words(self.console().post(url, {"action": action, **form}, follow=True))

    def export(self, folder):
        write_export(stored_log(self.session), folder, overwrite=True)
        verify_export(folder)
        return folder

    def _mark_presence(self):
        presence.mark_present([person.row.pk for person in self.people if person.here], self.now)
