"""The lobby, and the ways in which lobbies go wrong."""

from datetime import timedelta

import pytest

from auction_core.game.commands import Stop
from experiments.models import Participant, Room
from experiments.sessions import lobby_service
from experiments.sessions.practice import practice_of
from experiments.trials import store as trials
from tests.labs import CONSENT_ONLY, Lab, Person
from tests.servers import read_table

pytestmark = pytest.mark.django_db
READING = "[pages]\npractice = false\nquiz = false\n"
FEE = "[pay]\nfee = 4\n"


def lobby(**settings):
    return CONSENT_ONLY + FEE + "[lobby]\n" + "".join(f"{k} = {v!r}\n" for k, v in settings.items())


def test_teams_are_made_of_those_who_are_ready_first():
    lab = Lab(READING, teams=2, people=2)
    slow, first, second = (lab.join() for _ in range(3))
    first.send()
    lab.tick()
    assert first.page == "lobby"
    second.send()
    lab.tick()
    assert [p.facts.place for p in (slow, first, second)] == [None, (1, 1), (1, 2)]
    assert (slow.page, first.page) == ("instructions", "board")


def test_people_who_agree_before_any_page_has_connected_get_different_places():
    lab = Lab(READING + "[factors]\nchat = [true, false]", teams=2, people=2)
    people = [Person(lab, lab.url) for _ in range(4)]
    assert [person.facts.brief for person in people] == [(1, 1), (1, 2), (2, 1), (2, 2)]


def test_someone_who_has_closed_the_page_is_not_seated():
    lab = Lab(people=2)
    gone = lab.join()
    gone.here = False
    lab.tick(10)
    stayer = lab.join()
    lab.tick()
    assert (gone.facts.place, stayer.facts.place) == (None, None)


def test_the_first_person_starts_the_clock_and_agents_fill_the_team_when_it_runs_out():
    lab = Lab(lobby(timeout=60), people=3, trials=2)
    lab.tick(10_000)
    assert not lab.state.teams[1].formed
    lab.now -= timedelta(seconds=10_000)
    person = lab.join()
    lab.tick(58)
    assert person.page == "lobby"
    lab.tick(3)
    assert person.page == "board"
    lab.play(person)
    assert list(lab.snapshot().state.presence.values()) == ["expected", "agent", "agent"]


def test_on_a_time_out_people_may_be_released_with_their_fee_and_are_then_never_seated():
    lab = Lab(lobby(timeout=60, on_timeout="release"), people=2)
    early = lab.join()
    lab.tick(61)
    lab.now -= timedelta(seconds=61)
    late = lab.join()
    lab.tick()
    assert (early.facts.released, early.facts.place, late.page) == ("timeout", None, "lobby")
    assert "could not find a team" in early.reads()
    assert "Your pay 4.00 USD" in early.reads()


def test_time_without_a_server_or_in_a_pause_does_not_count_towards_the_time_out():
    lab = Lab(lobby(timeout=60), people=2)
    person = lab.join()
    lobby_service.record_time_jump(lab.now, lab.now + timedelta(seconds=500))
    lab.tick(550)
    assert person.page == "lobby"
    lab.act("pause")
    lab.tick(500)
    assert person.page == "lobby"


def test_nobody_is_refused_while_a_seat_is_free_and_the_surplus_get_a_reason_a_code_and_the_fee():
    lab = Lab(READING + FEE, people=2)
    people = [lab.join() for _ in range(4)]
    assert [person.page for person in people] == ["instructions"] * 4
    for person in people[1:]:
        person.send()
    lab.tick()
    assert [bool(person.facts.place) for person in people] == [False, True, True, False]
    for person in (people[0], people[3], lab.join()):
        page = person.reads()
        assert "All teams are complete" in page
        assert "4.00 USD" in page
        assert person.row.code.upper() in page


def test_a_dropouts_role_goes_to_the_next_arrival():
    lab = Lab(READING + "[factors]\nchat = [true, false]", teams=2, people=2)
    stayer, dropout, other = (lab.join() for _ in range(3))
    assert [p.facts.brief.team for p in (stayer, dropout, other)] == [1, 1, 2]
    Participant.objects.filter(pk=dropout.row.pk).update(present_until=None)
    dropout.here = False
    assert lab.join().facts.brief.team == 1


def test_someone_whose_role_is_no_longer_wanted_reads_the_instructions_of_one_that_is():
    lab = Lab(READING + "[factors]\nchat = [true, false]", teams=2, people=1)
    slow, other = lab.join(), lab.join()
    spare = lab.join()
    before = slow.reads()
    spare.send()
    other.here = False
    lab.tick(60)
    assert (spare.facts.place, slow.facts.brief, slow.page) == ((1, 1), (2, 1), "instructions")
    assert ("chat" in before) != ("chat" in slow.reads())


def test_the_last_arrival_the_time_out_and_the_button_together_form_one_team(tmp_path):
    lab = Lab(lobby(timeout=60), people=2)
    lab.join(), lab.join()
    assert "Teams formed: 1" in lab.act("form_teams", text="all")
    lab.tick(60)
    assert "Teams formed: 0" in lab.act("form_teams", text="all")
    log = (lab.export(tmp_path / "out") / "events.jsonl").read_text()
    assert (log.count('"team_formed"'), log.count('"seated"')) == (1, 2)


def test_a_lobby_may_wait_for_the_experimenter():
    lab = Lab(lobby(grouping="experimenter"), teams=2, people=2)
    people = [lab.join() for _ in range(3)]
    lab.tick(10_000)
    assert {person.page for person in people} == {"lobby"}
    lab.act("form_teams", text="full")
    assert [person.page for person in people] == ["board", "board", "lobby"]


def test_desks_may_be_tied_to_seats_whatever_the_order_of_arrival(tmp_path):
    lab = Lab(CONSENT_ONLY + "[lobby]\nseat_by_desk = true", teams=2, people=2)
    Room.objects.create(name="lab", desks=["A1", "A2", "B1", "B2"], session=lab.session)
    for desk in ("b2", "A2", "B1", "A1"):
        lab.join(f"/r/lab/{desk}/")
        lab.tick()
    assert [person.facts.place for person in lab.people] == [(2, 2), (1, 2), (2, 1), (1, 1)]
    assert read_table(lab.export(tmp_path / "out"), "participants")[0]["desk"] == "B2"


@pytest.mark.parametrize("phase", ["waiting", "offers"])
def test_removing_someone_releases_their_team(phase):
    lab = Lab(people=2, trials=2, deadline=0, first_wait=0)
    stayer, removed = lab.join(), lab.join()
    lab.tick()
    lab.sit(stayer, *[removed] * (phase == "offers"))
    lab.act("remove", participant=removed.row.number)
    snapshot, _ = lab.snapshot().run_due_actions(lab.now + timedelta(seconds=5))
    assert (snapshot.state.round, snapshot.state.presence[2]) == (1, "agent")
    assert "has ended your part" in removed.go_to("payment").reads()


def test_the_next_trial_does_not_wait_for_someone_who_has_gone():
    lab = Lab(people=2, trials=2, grace=30)
    stayer, gone = lab.join(), lab.join()
    lab.tick()
    lab.play(stayer, gone)
    gone.here = False
    lab.sit(stayer)
    lab.tick(20)
    assert lab.snapshot().due_at > lab.now
    lab.tick(20)
    assert lab.snapshot().due_at <= lab.now


def test_with_links_someone_who_fails_the_quiz_is_not_waited_for():
    lab = Lab(
        "[pages]\ninstructions = false\npractice = false\n[quiz]\nattempts = 1\n"
        '[lobby]\ngrouping = "links"',
        people=2,
    )
    person = lab.join(f"/play/{lab.session.participants.last().token}/")
    person.send(attempt=1, profit=0, price=0, sight=0, turn=0)
    assert (person.facts.released, lab.snapshot().state.presence[2]) == ("quiz", "agent")


def outrun(pages):
    """A lab, and someone in it whose place a spare is about to take."""
    lab = Lab(pages + "[factors]\nchat = [true, false]", teams=2, people=1)
    slow, other, spare = lab.join(), lab.join(), lab.join()
    other.here = False
    return lab, slow, spare


def test_instructions_that_were_read_for_another_role_do_not_count(tmp_path):
    lab, slow, spare = outrun(READING)
    open_page = slow.look().context["step"].name
    spare.send()
    lab.tick(60)
    slow.send(stage=open_page)
    assert "you have been given another" in slow.reads()
    assert slow.go_to("lobby")
    people = read_table(lab.export(tmp_path), "participants")
    assert [person["role_changes"] for person in people] == ["1", "0", "0"]


def test_a_new_role_brings_a_new_practice():
    lab, slow, spare = outrun("[pages]\ninstructions = false\nquiz = false\n")
    old, _ = practice_of(lab.session, slow.row.number)
    trials.command(practice_of(lab.session, spare.row.number)[0], Stop("stopped"), lab.now)
    spare.go_to("lobby")
    lab.tick(60)
    assert practice_of(lab.session, slow.row.number)[0] != old


def test_someone_with_a_new_role_and_nothing_to_read_is_still_seated():
    lab, first, spare = outrun(CONSENT_ONLY)
    Participant.objects.filter(pk=lab.people[1].row.pk).update(present_until=None)
    lab.tick()
    lab.tick()
    assert (first.facts.place, spare.facts.place) == ((1, 1), (2, 1))


def test_the_experimenters_button_seats_someone_whose_lobby_page_is_still_loading():
    lab = Lab(people=2)
    lab.join()
    Participant.objects.update(present_until=None)
    assert "Teams formed: 1" in lab.act("form_teams", text="all")
