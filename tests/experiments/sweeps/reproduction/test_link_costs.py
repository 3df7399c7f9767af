import pytest

from experiments.sweeps.reproduction.link_costs import LinkCurves

# 2 DMs take 60 + 2c, 5 take 30 + 5c, and 10 take 20 + 10c. They cross at c = 10 and c = 2.
CURVES = LinkCurves({2: 60, 5: 30, 10: 20}, {2: 2, 5: 5, 10: 10}, centralized=100)


def test_five_dms_are_best_between_the_crossings():
    assert CURVES.where_best(5) == (2, 10)
    assert [CURVES.best_dms(cost) for cost in (1.9, 2.1, 9.9, 10.1)] == [10, 5, 5, 2]


@pytest.mark.parametrize(("fixed", "per_message"), [(50, 5), (61, 2)])
def test_a_number_of_dms_may_be_best_at_no_cost(fixed, per_message):
    curves = LinkCurves({2: 60, 5: fixed, 10: 20}, {2: 2, 5: per_message, 10: 10}, 100)
    assert curves.where_best(5) is None


def test_a_team_breaks_even_where_its_speedup_is_1():
    assert CURVES.break_even(5) == (100 - 30) / 5
    assert CURVES.speedup(5, 14) == 1


def test_a_team_that_is_slower_on_free_links_never_breaks_even():
    assert LinkCurves({5: 101}, {5: 5}, centralized=100).break_even(5) is None
