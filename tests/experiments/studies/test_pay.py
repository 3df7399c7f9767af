from decimal import Decimal as D
from fractions import Fraction

import pytest

from auction_core.headless import play_out
from experiments.studies.pay import PayTerms, SessionPay, TrialOutcome
from tests.games import make_setup


def test_own_benefit_is_that_of_the_seats_held_cells_less_their_prices(paper):
    outcome = TrialOutcome.of(play_out(make_setup("horizontal", 3)))
    # Seat 1 has tasks 1 and 2, which end with assets 2 and 5.
    prices = paper["forward"]["prices"][4] + paper["forward"]["prices"][1]
    assert outcome.own_benefit(1, "gross") == 85 + 97
    assert outcome.own_benefit(1, "net") == 85 + 97 - prices
    terms = PayTerms(D("0.01"), D("0.25"), "gross")
    assert outcome.earnings(1, terms) == D("2.445")  # (0.25 · 432 + 0.75 · 182) / 100


def test_a_seat_without_cells_gets_the_teams_mean():
    assert TrialOutcome.of(play_out(make_setup("checkerboard", 3))).own_benefit(10, "gross") == 48


@pytest.mark.parametrize(
    ("purse", "earnings", "bonus"),
    [
        (SessionPay(), ["1.004", "1.001"], "2.01"),
        (SessionPay(), ["-3", "1"], "0.00"),
        (SessionPay(step=D("0.5")), ["1.74"], "1.50"),
        (SessionPay("JPY", step=D(10)), ["1235"], "1240"),
        (SessionPay("KWD", step=D("0.001")), ["1/3"], "0.333"),
        (SessionPay(cap=D(2)), ["7"], "2.00"),
    ],
)
def test_the_bonus_is_rounded_once_and_is_never_negative(purse, earnings, bonus):
    assert str(purse.bonus(map(Fraction, earnings))) == bonus
