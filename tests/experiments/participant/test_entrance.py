"""Joining: who is taken for whom, and what is kept."""

import pytest
from django.apps import apps
from django.test import Client

from experiments.models import Room
from tests.labs import CONSENT_ONLY, Lab
from tests.visitors import words

pytestmark = pytest.mark.django_db
PROLIFIC = CONSENT_ONLY + (
    '[recruiting]\nservice = "prolific"\ncompletion_code = "DONE1"\nrelease_code = "SORRY"\n'
    "[pay]\nfee = 3\nper_point = 0.01\n"
)
PID = "5f0c77aa0123456789abcdef"
SONA = CONSENT_ONLY + (
    '[recruiting]\nservice = "sona"\ncredit_url = "https://school.sona-systems.com/'
    'webstudy_credit.aspx?experiment_id=7&credit_token=s3cret&survey_code=XXXX"\n'
)


def database():
    return repr([list(model.objects.values_list()) for model in apps.get_models()])


def test_looking_at_a_link_and_declining_keep_nothing(client):
    lab = Lab(PROLIFIC)
    Room.objects.create(name="lab", desks=["1"], session=lab.session)
    before = database()
    personal = f"/play/{lab.session.participants.first().token}/"
    for link in (f"{lab.url}?PROLIFIC_PID=abc", personal, "/r/lab/1/"):
        assert client.head(link).status_code == 200
        assert "I agree to take part" in client.get(link).text
        assert "Nothing about you has been kept" in client.post(link, {"consent": "no"}).text
    assert database() == before
    assert not client.cookies


def test_neither_an_address_nor_a_browsers_name_is_stored():
    lab = Lab()
    Client(REMOTE_ADDR="192.0.2.77", HTTP_USER_AGENT="Kestrel/9").post(lab.url, {"consent": "yes"})
    assert len(lab.state.people) == 1
    assert "192.0.2.77" not in database()
    assert "Kestrel" not in database()


def test_two_people_on_one_address_are_two_and_one_person_who_clicks_twice_is_one(client):
    lab = Lab()
    one, other = lab.join(), lab.join()
    assert one.link != other.link
    assert one.client.get(lab.url).url == one.link
    ticket = client.get(lab.url).context["ticket"]
    assert lab.join(ticket=ticket).link == lab.join(ticket=ticket).link
    assert len(lab.state.people) == 3


def test_last_weeks_link_does_not_open_this_weeks_session():
    last_week, this_week = Lab(), Lab()
    room = Room.objects.create(name="lab", desks=["1"], session=last_week.session)
    person = last_week.join("/r/lab/1/")
    last_week.act("end")
    room.session = this_week.session
    room.save()
    assert "I agree to take part" in person.client.get("/r/lab/1/").text
    assert "The session has ended" in person.reads()
    assert "not open" in words(last_week.join().reply)
    assert this_week.state.people == {}


def test_a_desks_label_lets_nobody_else_in_until_the_experimenter_says_so():
    lab = Lab()
    Room.objects.create(name="lab", desks=["1"], session=lab.session)
    first = lab.join("/r/lab/1/")
    assert "This desk is in use" in words(lab.join("/r/lab/1/").reply)
    lab.act("let_back", participant=1)
    assert lab.join("/r/lab/1/").link == first.link
    assert lab.join("/r/lab/1/").link is None


def test_a_desk_in_use_is_refused_before_the_consent_form_is_read(client):
    lab = Lab()
    Room.objects.create(name="lab", desks=["1"], session=lab.session)
    lab.join("/r/lab/1/")
    assert "This desk is in use" in words(client.get("/r/lab/1/"))
    lab.act("let_back", participant=1)
    assert "I agree to take part" in words(client.get("/r/lab/1/"))


def test_a_room_without_a_session_waits(client):
    Room.objects.create(name="lab", desks=["A1"])
    assert "Which desk" in client.get("/r/LAB/").text
    assert "has not started yet" in client.get("/r/lab/a1/").text
    assert client.get("/r/lab/a2/").status_code == 404


def test_prolific_gets_its_completion_link_and_bonus_list_and_no_export_has_the_id(tmp_path):
    lab = Lab(PROLIFIC, people=1)
    link = f"{lab.url}?PROLIFIC_PID=5f0c77aa&STUDY_ID=s&SESSION_ID=submission9"
    person = lab.join(link)
    assert lab.join(link).link == person.link
    assert "has joined already" in words(lab.join(link.replace("submission9", "guess")).reply)
    lab.tick()
    surplus = lab.join(f"{lab.url}?PROLIFIC_PID=late")
    lab.play(person)
    assert "DONE1" not in person.look().text
    assert (
        "https://app.prolific.com/submissions/complete?cc=DONE1"
        in person.go_to("payment").look().text
    )
    assert "complete?cc=SORRY" in surplus.look().text

    payments = f"/console/sessions/{lab.session.code}/payments"
    assert lab.console().get(f"{payments}/").context["bonuses"] == "5f0c77aa,4.32\n"
    for path in lab.export(tmp_path / "out").iterdir():
        assert b"5f0c77aa" not in path.read_bytes()


def test_a_link_whose_placeholder_was_never_filled_in_asks_for_the_id():
    lab = Lab(PROLIFIC)
    link = lab.url + "?PROLIFIC_PID={{%PROLIFIC_PID%}}"
    assert "Please give your ID" in words(lab.join(link).reply)
    assert lab.join(link, id=f" {PID.upper()} ").row.recruit.identifier == PID


def test_sonas_credit_link_reaches_the_browser_only_at_the_end_and_its_code_is_no_key():
    lab = Lab(SONA, people=1)
    person = lab.join(f"{lab.url}?id=4217")
    assert lab.join(f"{lab.url}?id=4217").link is None
    lab.tick()
    lab.play(person)
    while person.page != "payment":
        assert "s3cret" not in person.look().text
        person.send()
    assert "experiment_id=7&amp;credit_token=s3cret&amp;survey_code=4217" in person.look().text


def test_a_personal_link_that_was_never_used_earns_no_fee_once_the_session_has_ended():
    lab = Lab()
    lab.act("end")
    late = lab.join(f"/play/{lab.session.participants.first().token}/")
    assert ("not open" in words(late.reply), lab.state.people) == (True, {})


def finished_at(lab, url):
    person = lab.join(url)
    lab.tick()
    lab.play(person)
    person.go_to("payment").look()
    return person


@pytest.mark.parametrize("desk", [False, True])
def test_the_next_person_at_a_computer_sees_no_code_and_can_take_part(desk):
    lab = Lab(teams=2, people=1)
    Room.objects.create(name="lab", desks=["1"], session=lab.session if desk else None)
    url = "/r/lab/1/" if desk else lab.url
    first = finished_at(lab, url)
    assert f'href="{url}">Hide my code' in first.look().text
    page = first.client.get(url, follow=True)
    assert first.row.code.upper() not in page.text
    assert "already taken part in this browser" in words(page)
    second = first.client.post(url, {"consent": "yes", "ticket": page.context["ticket"]}).url
    assert second not in (first.link, url)
    assert first.client.get(url).url == second
    payments = lab.console().get(f"/console/sessions/{lab.session.code}/payments/")
    assert words(payments).count("Same browser as participant 1") == 1


def test_the_old_consent_form_of_someone_who_has_finished_makes_nobody_and_shows_no_code(client):
    lab = Lab(teams=2, people=1)
    ticket = client.get(lab.url).context["ticket"]
    first = lab.join(ticket=ticket)
    lab.tick()
    lab.play(first)
    first.go_to("payment").look()
    again = lab.join(ticket=ticket)
    assert (again.link, len(lab.state.people)) == (None, 1)
    assert "already taken part in this browser" in words(again.reply)


def test_a_ticket_from_last_weeks_session_is_a_new_person_this_week(client):
    last_week, this_week = Lab(), Lab()
    ticket = client.get(last_week.url).context["ticket"]
    assert this_week.join(ticket=ticket).link not in (None, last_week.join(ticket=ticket).link)


def test_the_consent_page_shows_no_empty_message_from_the_experimenter(client):
    assert 'id="announcement" class="notice" role="alert" hidden' in client.get(Lab().url).text
