"""A participant's pages in a mission that changes, and in a game with packages."""

import re

import pytest

from auction_core.game.commands import Start, Stop
from tests.labs import CONSENT_ONLY, Lab
from tests.visitors import words

pytestmark = pytest.mark.django_db
NEW_TASKS = '[[changes]]\nkind = "new-tasks"\n'
FAILURE = '[[changes]]\nkind = "agent-fails"\nbecomes = "ideal"\nafter = {rounds = 1}\n'
RESTRUCTURE = (
    '[[changes]]\nkind = "restructure"\nstructure = "checkerboard"\nafter = {rounds = 1}\n'
)
PACKAGES = {"matrix": None, "scenario": '"maritime"', "size": '"3x6"', "packages": "true"}


def seated(rest, **game):
    lab = Lab(CONSENT_ONLY + rest, **{"people": 1, "epsilon": 5} | game)
    person = lab.join()
    lab.tick()
    return lab, person


def test_the_texts_for_a_new_part_are_given_only_after_the_change():
    (lab, person), (_, other) = seated(RESTRUCTURE), seated(NEW_TASKS)
    before, others = (each.client.get(f"{each.link}part/?trial=1") for each in (person, other))
    assert before.content == others.content
    assert "you do not bid yourself" not in before.text + person.reads()
    lab.play(person)
    after = person.client.get(f"{person.link}part/?trial=1").json()
    assert "you do not bid yourself" in " ".join(after["summary"])
    assert "Your team has 5 players" in after["rules"]
    assert person.client.get(f"{person.link}part/?trial=x").status_code == 404


def test_the_results_fold_an_unannounced_stage_into_the_one_that_the_team_saw():
    pages = []
    for changes in (FAILURE, ""):
        lab, person = seated(changes)
        lab.play(person)
        assert len(lab.snapshot().state.results) == 1 + bool(changes)
        pages.append(person.reads())
    assert pages[0] == pages[1]


def test_the_results_count_a_stage_that_was_not_reached_but_do_not_name_its_change():
    lab, person = seated(NEW_TASKS)
    lab.sit(person)
    lab.command(Start())
    lab.command(Stop("time_limit"))
    page = person.look()
    first, second = page.context["results"].stages
    assert first.optimum == 432
    assert page.context["results"].optimum == 432 + second.optimum
    assert "2. Not reached" in words(page)
    assert "New tasks" not in words(page)


def test_the_replay_goes_through_a_mission_as_a_seat_that_joins_later():
    lab, person = seated(RESTRUCTURE)
    lab.play(person)
    console, url = lab.console(), f"/console/sessions/{lab.session.code}/trials/1/"
    page = console.get(url).context
    steps = [console.get(f"{url}5/{index}/").json() for index in range(page["last"] + 1)]
    assert [steps[0]["view"]["seat"], steps[-1]["view"]["seat"]] == [None, 5]
    cursors = [step["cursor"] for step in steps]
    assert cursors == sorted(cursors)
    assert cursors[-1] == page["chart"].right
    assert page["chart"].changes == [s["cursor"] for s in steps if s["what"] == "stage_opened"]


def test_the_debrief_names_the_agents_that_a_restructuring_added():
    lab, person = seated(RESTRUCTURE, agents="disclosed = false")
    lab.play(person)
    assert "agents: Player 2, Player 3, Player 4, Coordinator." in person.go_to("debrief").reads()


@pytest.mark.parametrize("structure", ["horizontal", "vertical"])
def test_the_instructions_and_the_quiz_teach_packages(structure):
    rest = '[pages]\npractice = false\nstrategy = "formula"\n'
    person = Lab(rest, people=1, structure=f'"{structure}"', **PACKAGES | {"epsilon": 5}).join()
    page = person.look()
    assert "A trial ends when every mission rests." in words(page)
    assert not re.search("has no unit|one mission with one|every mission has a", words(page))
    assert not re.search(r"\b(task|asset|bidder|prize|cell|seat)s?\b", words(page), re.IGNORECASE)
    [goal] = page.context["instructions"].chapters[0].pictures
    held = [sum(cell.look == "held" for cell in cells) for _, cells in goal.sketch.rows]
    assert sorted(held) == [1, 1, 2]
    assert "How much of that would count?" in person.go_to("quiz").reads()
