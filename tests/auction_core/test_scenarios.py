from decimal import Decimal
from itertools import permutations
from random import Random

import pytest

from auction_core import scenarios
from auction_core.amounts import exact_epsilon
from auction_core.errors import InfeasibleError, InputError
from auction_core.game.setup import Settings, Setup
from auction_core.headless import play_out
from auction_core.optimum import find_optimum
from auction_core.problem import PAPER_EXAMPLE, Problem
from auction_core.scenarios import Screen, flaws, generate, shuffled, turn_spread
from auction_core.structures import Organisation


def screen(kind="horizontal", n=5, rounds=(3, 8), epsilon="1"):
    structure = Organisation(kind).structure(n, n)
    return Screen(structure, Settings(epsilon=Decimal(epsilon)), rounds)


@pytest.mark.parametrize("seed", range(5))
def test_a_drawn_matrix_is_playable_in_every_treatments_direction(seed):
    screens = [screen("horizontal"), screen("vertical")]
    problem = generate((5, 5), (1, 99), screens, Random(seed))
    values = sorted(problem.value(enumerate(p, 1)) for p in permutations(range(1, 6)))
    assert values[-1] > values[-2]
    for each in screens:
        end = play_out(Setup(problem=problem, structure=each.structure, settings=each.settings))
        assert 3 <= end.round <= 8
        assert end.value == values[-1]


def test_a_seed_gives_the_same_matrix_again_and_another_seed_another():
    a, b, c = (generate((5, 5), (1, 99), [screen()], Random(seed)) for seed in (1, 1, 2))
    assert a == b != c


def test_draws_that_spread_turns_are_preferred(monkeypatch):
    def total():
        drawn = (generate((5, 5), (1, 99), [screen()], Random(seed)) for seed in range(8))
        return sum(turn_spread(problem, screen()) for problem in drawn)

    chosen = total()
    monkeypatch.setattr(scenarios, "SHORTLIST", 1)
    assert chosen > total()


def test_when_no_draw_passes_the_error_names_the_condition():
    with pytest.raises(InputError, match="In 1000, the optimum was not unique"):
        generate((2, 2), (7, 7), [screen(n=2, rounds=(1, 9))], Random(1))


@pytest.mark.parametrize(
    ("rows", "epsilon", "conditions"),
    [
        ([[9, 1, 1], [1, 9, 1], [1, 1, 9]], "1", ["contested"]),
        ([[100, 100, 1]] * 3, "0.25", ["rounds", "unique"]),
        # A huge raise prices task 1 out of asset 2 in round 2: 9 + 9 + 0, not 9 + 5 + 9.
        ([[9, 8, 0], [9, 0, 5], [0, 9, 0]], "50", ["rounds", "optimal"]),
    ],
)
def test_a_users_matrix_gets_the_same_checks(rows, epsilon, conditions):
    found = flaws(Problem.of(rows), [screen(n=3, epsilon=epsilon)])
    assert [flaw.condition for flaw in found] == conditions


def test_shuffling_moves_the_benefits_but_keeps_the_optimum():
    again = shuffled(PAPER_EXAMPLE, Random(1))
    assert again.benefits != PAPER_EXAMPLE.benefits
    assert find_optimum(again).value == 432


def test_an_infeasible_matrix_names_the_tasks():
    with pytest.raises(InfeasibleError, match="tasks 1 and 2 have only 1 allowed asset between"):
        find_optimum(Problem.of([[4, None, None], [6, None, None], [1, 2, 3]]))


@pytest.mark.parametrize(("n", "epsilon"), [(1, "0.5"), (4, "0.2"), (5, "0.1"), (12, "0.07")])
def test_a_chosen_epsilon_is_rounded_down_to_a_decimal(n, epsilon):
    assert str(exact_epsilon(n)) == epsilon
