"""What a scripted agent says: that it is true, as open as the study allows, and not too much."""

import re
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from random import Random

import pytest
from msgspec.structs import replace

from auction_core.agents.seating import agent_moves
from auction_core.agents.talk.phrases import PHRASES
from auction_core.agents.talk.scripted import ScriptedSpeaker
from auction_core.game import commands as c
from auction_core.game import events
from auction_core.game.board import PostedBid
from auction_core.game.setup import AgentSettings, Pacing, Talk
from auction_core.game.transitions import initial
from auction_core.game.view import observe
from experiments.simulation import START
from experiments.trials.snapshot import TrialSnapshot
from tests.auction_core.game.test_missions import random_mission
from tests.games import make_setup, play, started, step


def speaker(state, seat=2, seed=0, **talk):
    return ScriptedSpeaker(observe(state, seat), Talk(by="scripted", **talk), Random(seed))


def is_one_of(ways, sentence):
    return any(re.fullmatch(re.sub(r"\\{\w+\\}", ".+", re.escape(way)), sentence) for way in ways)


@pytest.mark.parametrize(
    ("question", "talk", "answer"),
    [
        ("what's task 4 with asset 1 worth?", {}, r"Task 4 with Asset 1 is 85|85 for Task 4"),
        ("Which is best for TASK 5", {}, r"Task 5 with Asset 3.* 82"),
        ("Which is best for task 5?", {"reveals": "wishes"}, r"Task 5 with Asset 3\D*$"),
        ("task 4, asset 1?", {"reveals": "wishes"}, r"^\D+$"),
        ("What do you want?", {"reveals": "nothing"}, r"rather not|to myself|my moves"),
        ("What do you want?", {}, r"Asset 2.* 52|52.*Asset 2"),
        ("Why?", {"explains": False}, r"rather not|to myself|my moves"),
        ("What about task 1?", {}, r"can't see|not one of mine"),
        ("Are you a robot?", {}, r"^Sorry"),
        ("Player 3, what do you want?", {}, r"^$"),
        ("Good luck.", {}, r"^$"),
        (
            "Was bringt Mission 4 mit Einheit 1?",
            {"language": "de", "task_word": "Mission"},
            r"Mission 4.*85|85.*Mission 4",
        ),
    ],
)
def test_it_answers_about_its_own_cells_as_far_as_it_may(question, talk, answer):
    state = play(started(dms=2), 2, c.Bid(4, 2, Decimal(1)))
    for seed in range(6):
        assert re.search(answer, speaker(state, seed=seed, **talk).answer(question))


def has_lost(state, seat, number):
    """Whether the seat has bid for a prize of this name that another seat holds now."""
    board, structure = state.known_to(seat), state.structure
    names = state.problem.assets if structure.direction == "forward" else state.problem.tasks
    [prize] = [p for p, name in enumerate(names, 1) if name.endswith(f" {number}")]
    bids = [p for past in board.history for p in past.posts if isinstance(p, PostedBid)]
    held_first = board.start and structure.owner(board.start.holders.get(prize, 1), prize) == seat
    had_it = held_first or any((bid.owner, bid.prize) == (seat, prize) for bid in bids)
    return had_it and structure.owner(board.holders[prize], prize) != seat


@pytest.mark.parametrize("language", PHRASES)
def test_every_remark_of_a_noisy_agent_is_true(language):
    words, checked = PHRASES[language], set()
    for seed in range(25):
        setup = random_mission(seed)
        state = step(
            initial(replace(setup, agents=AgentSettings(kind="noisy", precision=0.1))), c.Start()
        )
        for _ in range(30):
            if not state.open_lines:
                break
            seat = state.open_lines[0][0]
            move = next(agent_moves(state, seat))
            before, state = state, step(state, c.Play(seat, state.round, move))
            if not isinstance(move, c.Bid) or state.notice != before.notice:
                continue
            if not state.parts.board.is_shared and not state.sealed:
                continue  # A copy's history also has the seat's bids on its other lines.
            if len([p for p in state.sealed or state.history[-1].posts if p.seat == seat]) > 1:
                continue
            remark = speaker(state, seat, seed, language=language).remark()
            line = dict(state.stage.benefits_on.get((seat, move.bidder), []))
            prices = state.known_to(seat).prices
            task, asset = state.structure.pair(move.bidder, move.prize)
            for sentence in re.findall(r"\S.*?\.(?= |$)", remark):
                [kind] = [k for k in words._fields[4:] if is_one_of(getattr(words, k), sentence)][
                    :1
                ]
                numbers = list(map(int, re.findall(r"\d+", sentence)))
                checked.add(kind)
                better = [prize for prize in line if line[prize] > line.get(move.prize, 0)]
                assert {
                    "bid": sorted(numbers)
                    == sorted([int(state.problem.tasks[task - 1][5:]), asset]),
                    "offered": state.structure.is_split(move.bidder),
                    "worth": numbers == [line.get(move.prize)],
                    "is_best": not better,
                    "better_cost_more": all(prices[p] > prices[move.prize] for p in better),
                    "lost": kind == "lost" and has_lost(state, seat, numbers[0]),
                }[kind], (seed, remark)
    assert checked >= {"bid", "worth", "is_best", "better_cost_more", "lost"}


def test_it_types_at_a_persons_pace_and_answers_a_flood_with_few_messages():
    agents = AgentSettings(talk=Talk(by="scripted"))
    setup = make_setup(
        dms=3, people=(1,), settings={"chat": True}, agents=agents, pacing=Pacing(deadline=None)
    )
    snapshot = TrialSnapshot.opened(START, events.TrialOpened(setup)).take(c.Join(1, "a"), START)[0]
    said = {2: [], 3: []}
    for tick in range(2400):
        now = START + timedelta(seconds=tick / 2)
        snapshot, caused = snapshot.run_due_actions(now)
        if tick % (1 if tick < 60 else 20) == 0:
            snapshot, _ = snapshot.take(c.Say(1, "What do you want?", str(tick)), now)
        for event in (each for each in caused if isinstance(each, events.Said)):
            said[event.seat].append((tick / 2, event.text))
    for own in said.values():
        assert len(own) == 60
        assert len({text for _, text in own}) > 5
        assert all(at - before >= len(text) / 10 for (before, _), (at, text) in pairwise(own))
