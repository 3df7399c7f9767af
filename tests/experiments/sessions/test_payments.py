"""Prolific's bonus list, ids that join twice, and deleting a session."""

import pytest
from django.apps import apps

from auction_core.game.commands import Say, Start
from experiments.jobs import ledger
from experiments.jobs.exports import Analyse
from experiments.models import Job, Room
from experiments.sessions.practice import practice_of
from tests.labs import CONSENT_ONLY, Lab
from tests.visitors import words

pytestmark = pytest.mark.django_db
PROLIFIC = CONSENT_ONLY + '[recruiting]\nservice = "prolific"\ncompletion_code = "DONE"\n'
ONE, TWO, THREE = (f"{number:x}".rjust(24, "a") for number in (1, 2, 3))


def join(lab, identifier):
    return lab.join(f"{lab.url}?PROLIFIC_PID={identifier}")


def payments_page(lab):
    return lab.console().get(f"/console/sessions/{lab.session.code}/payments/")


@pytest.mark.parametrize("typed", ["none", "jo@example.org", ONE[1:], ONE + "0", "g" * 24])
def test_a_typed_id_must_have_prolifics_form(typed):
    reply = Lab(PROLIFIC).join(id=typed).reply
    assert "It has 24 characters" in words(reply)
    assert f'value="{typed}"' in reply.text


def test_a_link_that_says_none_has_no_id():
    assert "Please give your ID" in words(join(Lab(PROLIFIC), "None").reply)


def test_an_id_in_capitals_is_the_same_person():
    lab = Lab(PROLIFIC)
    join(lab, ONE)
    assert "has joined already" in words(join(lab, ONE.upper()).reply)


def test_an_id_from_an_earlier_session_is_named_or_turned_away():
    first, second = Lab(PROLIFIC), Lab(PROLIFIC)
    join(first, ONE), join(second, ONE.upper()), join(second, TWO)
    named = f"This ID also joined session {first.session.code}."
    assert words(payments_page(second)).count(named) == 1
    assert named in words(second.console().get(f"/console/sessions/{second.session.code}/"))
    assert "also joined" not in words(payments_page(first))

    strict = Lab(PROLIFIC + 'repeats = "refuse"')
    assert "You have taken part before" in words(join(strict, ONE).reply)
    assert "taken part before" in words(strict.console().get(f"{strict.url}?PROLIFIC_PID={TWO}"))
    assert join(strict, THREE).link
    assert len(strict.state.people) == 1


def test_a_bonus_that_rounds_to_nothing_has_no_line():
    lab = Lab(PROLIFIC + "[pay]\nper_point = 0.00001\nstep = 0.001", people=1)
    person = join(lab, ONE)
    lab.tick()
    lab.play(person)
    page = payments_page(lab)
    assert (page.context["bonuses"], "is owed 0.004 USD" in words(page)) == ("", True)


def test_payments_names_everyone_whom_the_list_leaves_out_and_warns_of_the_currency():
    lab = Lab(PROLIFIC + '[pay]\ncurrency = "EUR"\nfee = 3\nper_point = 0.01', people=2)
    listed = join(lab, ONE)
    without_id = lab.join(f"/play/{lab.session.participants.get(member=2).token}/")
    join(lab, THREE)
    lab.tick()
    lab.play(listed, without_id)
    listed.go_to("payment")
    context = payments_page(lab).context
    assert context["bonuses"] == f"{ONE},4.32\n"
    currency, second, third = context["warnings"]
    assert "Prolific pays only pounds or US dollars" in currency
    assert second.startswith(f"Participant 2 (code {without_id.row.code.upper()}) is owed 7.32 EUR")
    assert third.startswith(f"Participant 3 ({THREE}) is owed 3.00 EUR, and is not in the list.")


def rows():
    kept = ("Room", "Server")
    models = apps.get_app_config("experiments").get_models()
    return {m.__name__: m.objects.count() for m in models if m.__name__ not in kept}


def test_deleting_a_session_leaves_nothing_of_it_and_all_of_another(tmp_path):
    other = Lab(PROLIFIC, people=1)
    join(other, ONE)
    other.tick()
    before = rows()
    survey = '[[surveys]]\nname = "s"\nquestions = [{name = "q", text = "Q"}]\n'
    lab = Lab(PROLIFIC + survey, teams=2, people=1, trials=1, chat="true")
    Room.objects.create(name="lab", session=lab.session)
    person = join(lab, ONE)
    practice_of(lab.session, 1)
    lab.tick()
    lab.command(Start())
    lab.command(Say(1, "Hello", "a"))
    lab.play(person)
    person.go_to("survey").send(**{"q-q": 4})
    pooled = Job(title="Pooled", session=other.session)
    ledger.create(Analyse((other.session.code, lab.session.code)), pooled, None)
    monitor = f"/console/sessions/{lab.session.code}/"
    assert "Delete" not in words(lab.console().get(monitor))
    assert "is still open" in words(lab.console().post(f"{monitor}delete/", follow=True))
    lab.act("end")
    assert "Delete" in words(lab.console().get(monitor))
    assert "is deleted" in words(lab.console().post(f"{monitor}delete/", follow=True))
    assert rows() == before
    assert not pooled.folder.exists()
    assert person.look().status_code == 404
    other.export(tmp_path / "out")


def test_a_title_with_a_null_character_is_stored():
    lab = Lab(title="a\\u0000b")
    lab.session.refresh_from_db()
    assert lab.session.title == "a\ufffdb"
