from decimal import Decimal as D

import pytest

from auction_core.game.board import Award, PostedBid, PostedOffer
from auction_core.game.commands import Bid, Join, Leave, Offer, Pass, Play, RefusalError
from auction_core.game.rules import decide
from auction_core.game.transitions import initial
from auction_core.game.view import observe
from auction_core.headless import play_out
from tests.games import make_setup, play, started, step


def refusal(state, *args, **options):
    with pytest.raises(RefusalError) as caught:
        decide(state, Play(*args, **options))
    return caught.value


@pytest.mark.parametrize(
    ("round", "move", "code"),
    [
        (0, Pass(1), "late"),
        (2, Pass(1), "early"),
        (1, Pass(2), "not_your_turn"),
        (1, Offer(1, (1,)), "wrong_kind"),
        (1, Bid(1, 6, D(5)), "bad_cell"),
        (1, Bid(1, 1, D("0.1")), "bad_amount"),
        (1, Bid(1, 1, D("100.1")), "bad_amount"),
        (1, Bid(1, 1, D("1.0000001")), "bad_amount"),
        (1, Bid(1, 1, D("NaN")), "bad_amount"),
        (1, Bid(1, 1, D("1e999999999")), "bad_amount"),
    ],
)
def test_an_illegal_move_is_refused_with_its_reason(round, move, code):
    assert refusal(started(), 1, round, move).code == code


def test_nobody_moves_before_the_start():
    assert refusal(initial(make_setup()), 1, 1, Pass(1)).code == "not_started"


def test_a_mistake_is_legal():
    assert play(started(), 1, Bid(1, 4, D("100.00"))).sealed == (PostedBid(1, 1, 4, D(100), 1),)


def test_the_algorithms_amount_is_allowed_above_the_cap():
    state = started(dms=2, rows=[[500, 1], [1, 2]])
    assert refusal(state, 1, 1, Bid(1, 1, D(500))).reason == "The amount must be from 0.2 to 499.2."
    assert refusal(state, 1, 1, Bid(1, 2, D(101))).reason == "The amount must be from 0.2 to 100."


def test_the_raise_is_capped_and_not_the_price():
    state = play(play(started(dms=2, rows=[[5, 1], [5, 1]]), 1, Bid(1, 1, D(100))), 2, Pass(2))
    assert play(state, 2, Bid(2, 1, D(200))).prices[1] == 200


def test_a_bidder_with_one_allowed_prize_raises_by_the_cap():
    end = play_out(make_setup(dms=2, rows=[[5, None], [1, 2]], settings={"max_raise": D(30)}))
    assert end.prices[1] == 30


def test_equal_bids_go_to_the_lowest_numbered_bidder_whoever_was_first():
    state = started(dms=2, rows=[[5, 1], [5, 1]])
    state = play(play(state, 2, Bid(2, 1, D(3))), 1, Bid(1, 1, D(3)))
    assert state.history[0].awards == (Award(1, 1, D(3), None),)


def test_an_offer_puts_the_higher_profit_first():
    state = play(started("checkerboard", 2), 1, Offer(1, (3, 1)))
    assert state.sealed == (PostedOffer(1, 1, 1, D("31.2"), D(74), D(43), D(0)),)  # 74 − 43 + 0.2


@pytest.mark.parametrize("prizes", [(), (1, 1), (1, 2, 3), (4,)])
def test_an_offer_takes_one_or_two_of_the_seats_own_cells(prizes):
    assert refusal(started("checkerboard", 2), 1, 1, Offer(1, prizes)).code == "bad_cell"


def test_a_revised_bid_belongs_to_the_cells_owner_and_an_unoffered_line_is_skipped():
    state = started("checkerboard", 2, rows=[[1, 2], [3, 4]])
    for seat, move in [(1, Pass(1)), (2, Offer(1, (2,))), (3, Pass(2)), (4, Pass(2))]:
        state = play(state, seat, move)
    assert state.open_lines == ((5, 1),)
    assert refusal(state, 5, 1, Bid(1, 1, D(1))).code == "bad_cell"
    assert play(state, 5, Bid(1, 2, D(1))).history[0].posts[-1] == PostedBid(5, 1, 2, D(1), 2)


def test_a_command_sent_twice_counts_once_even_after_its_round():
    command = Play(1, 1, Bid(1, 1, D(3)), "human", command_id="a")
    state = step(started(dms=2, rows=[[5, 1], [5, 1]]), command)
    assert decide(state, command) == []
    assert refusal(state, 1, 1, Pass(1), command_id="a").code == "id_reused"
    assert refusal(state, 1, 1, Pass(1), command_id="b").code == "played"
    assert decide(play(state, 2, Pass(2), command_id="a"), command) == []


@pytest.mark.parametrize(("limit", "ending", "rounds"), [(60, "stalled", 3), (2, "round_limit", 2)])
def test_a_team_that_only_passes_comes_to_an_end(limit, ending, rounds):
    state = started("centralized", 1, rows=[[1, 2]], settings={"round_limit": limit})
    while state.phase != "over":
        state = play(state, 1, Pass(1))
    assert (state.ending, state.round, state.value) == (ending, rounds, 0)


def test_until_a_phase_closes_others_see_only_that_a_seat_has_acted():
    bid, passed = (observe(play(started(), 1, m), 2) for m in (Bid(1, 5, D(9)), Pass(1)))
    assert bid == passed
    assert [mate.activity for mate in bid.team[:2]] == ["done", "deciding"]


@pytest.mark.parametrize(("aid", "count"), [("none", 0), ("profits", 0), ("suggest", 1)])
def test_only_the_suggest_aid_gives_the_algorithms_move(aid, count):
    view = observe(started(settings={"aid": aid}), 1)
    assert view.suggestions == (Bid(1, 5, D("7.2")),) * count


def test_the_end_of_an_old_connection_does_not_unseat_a_new_one():
    state = step(started(), Join(1, "old"), Join(1, "new"), Leave(1, "old"))
    assert state.presence[1] == "present"
