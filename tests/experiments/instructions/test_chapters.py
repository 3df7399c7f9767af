"""The steps of the instructions, their pictures, and the strategy that they teach."""

import re
from decimal import Decimal

import pytest

from experiments.instructions.chapters import instructions
from experiments.instructions.language import use_language
from experiments.studies.source import Source
from experiments.studies.study import StudyError, load_study

STRATEGY = re.compile(r"would lose|highest profit|second|gap|by profit|minimum", re.IGNORECASE)
GAMES = [
    *(
        f'structure = "{kind}"\ndirection = "{direction}"'
        for kind in ("centralized", "horizontal", "vertical", "block-diagonal", "checkerboard")
        for direction in ("forward", "reverse")
    ),
    'structure = "checkerboard"\nsize = 2',
    'structure = "checkerboard"\noffers_carry = "bid"',
    'size = "5x3"',
    'size = "2x9"\ndms = 2',
    'structure = "custom"\nseat_map = [[1, 1, 1], [2, 1, 3], [3, 3, 2]]',
]


def loaded(game="", strategy="rules", rest="", files=None):
    text = f'title = "T"\n[game]\ndeadline = 0\n{game}\n[pages]\nstrategy = "{strategy}"\n{rest}'
    return load_study(Source("s.toml", text, files or {}))


def steps(game="", strategy="rules", seat=1):
    study = loaded(game, strategy)
    return instructions(study, [(study.treatments[0], seat)]).chapters


def text_of(chapters):
    captions = [line for c in chapters for picture in c.pictures for line in picture.caption]
    return " ".join(" ".join([s for c in chapters for s in c.always] + captions).split())


def grid(picture, field):
    return [[getattr(cell, field) for cell in cells] for _, cells in picture.sketch.rows]


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.parametrize("strategy", ["rules", "reason", "formula"])
def test_every_seat_gets_pictures_of_its_own_part_and_only_the_strategy_asked_for(game, strategy):
    structure = loaded(game).treatments[0].structure
    for seat in structure.seats:
        chapters = steps(game, strategy, seat)
        assert [bool(chapter.pictures) for chapter in chapters] == [True] * 4 + [False]
        [goal] = chapters[0].pictures
        own = [[owner == seat for owner in row] for row in structure.seat_map]
        assert [list(map(bool, row)) for row in grid(goal, "benefit")] == own
        held = [[look == "held" for look in row] for row in grid(goal, "look")]
        assert sum(map(sum, held)) == len(structure.bidders)
        assert max(map(sum, [*held, *zip(*held, strict=True)])) == 1
        assert bool(STRATEGY.search(text_of(chapters))) == (strategy != "rules")


def test_the_worked_example_says_why_the_lower_benefit_wins():
    text = text_of(steps(strategy="reason"))
    assert "Task 1 falls from 80 to 50. The team would lose 30." in text
    assert "Task 3 falls from 95 to 85. The team would lose 10." in text
    assert "80 + 85 = 165. The other way gives only 50 + 95 = 145." in text
    assert "bid about 20 + 10 = 30." in text  # The profits are 80 − 20 and 50.
    assert "The best bid is" not in text


def test_the_formula_is_the_papers_bid_with_the_studys_minimum_raise():
    assert "bid 20 + 60 − 50 + 0.2 = 30.2." in text_of(steps("epsilon = 0.2", "formula"))


@pytest.mark.parametrize("epsilon", ["0.2", "5", "6", "900"])
def test_the_examples_bids_are_allowed_whatever_the_minimum_raise(epsilon):
    text = text_of(steps(f"epsilon = {epsilon}\nmax_raise = 1000"))
    losing = re.search(r"Task 3 bids (\d+)", text)[1]
    price, bid = re.search(r"costs (\d+)\. You could click Asset 1, type (\d+)", text).groups()
    assert min(int(losing), int(bid) - int(price)) >= Decimal(epsilon)


def test_where_the_assets_bid_the_words_and_the_prices_change_sides():
    chapters = steps('structure = "vertical"')
    assert "two assets want the same task" in text_of(chapters)
    assert "An asset that has no task bids for one." in text_of(chapters)
    sketch = chapters[2].pictures[0].sketch
    assert [head.price for head, _ in sketch.rows] == ["12", "0", "0", "0", "0", "0"]
    assert not any(head.price for head in sketch.assets)


def test_the_instructions_are_the_same_whatever_the_real_matrix_holds():
    one, other = (
        loaded('matrix = "m.csv"\ndms = 2', "formula", files={"m.csv": content})
        for content in (b"1,2\n3,9", b"71,5\n64,2")
    )
    assert instructions(one, [(one.treatments[0], 1)]) == instructions(
        other, [(other.treatments[0], 1)]
    )


def test_someone_with_two_kinds_of_turn_gets_a_picture_of_each():
    bid, offer = steps(GAMES[-1])[3].pictures
    assert grid(bid, "look")[0] == ["picked", "open", "open"]
    assert grid(offer, "look")[1] == ["", "picked", ""]


def test_a_coordinator_is_not_shown_a_benefit_that_offers_do_not_carry():
    [turn] = steps('structure = "checkerboard"\noffers_carry = "bid"', "reason", 5)[3].pictures
    assert grid(turn, "note")[0] == ["offer", "", "", "offer", "", ""]
    assert not any(grid(turn, "benefit")[0])


def test_the_reminder_on_the_board_has_no_invented_numbers():
    study = loaded(strategy="reason")
    chapters = instructions(study, [(study.treatments[0], 1)], whole_session=False).chapters
    assert "would lose" in text_of(chapters)
    assert not any(chapter.pictures for chapter in chapters)


def test_a_german_example_is_german():
    with use_language("de"):
        assert "bieten 20 + 60 − 50 + 0,2 = 30,2." in text_of(steps("epsilon = 0.2", "formula"))


def test_strategy_cannot_be_untaught_so_it_is_no_factor_within_teams():
    with pytest.raises(StudyError, match="comes once for a team"):
        loaded(rest='[within]\n"pages.strategy" = ["rules", "reason"]')


def test_a_missing_file_of_added_text_is_named():
    with pytest.raises(StudyError, match=r"pages\.after_instructions names more\.md"):
        loaded(rest='before_instructions = ""\nafter_instructions = "more.md"')
