import numpy as np
import pytest

from auction_core.errors import InfeasibleError, InputError
from auction_core.solver.exact import solve_exact
from tests.auction_core.solver.exact.certificates import assert_certified

pytestmark = pytest.mark.usefixtures("either_method")

inf, nan = np.inf, np.nan


@pytest.mark.parametrize(("size", "least"), [(100, 305), (400, 804), (800, 1552)])
def test_the_or_library_files_give_their_published_optima(shared_data, size, least):
    numbers = (shared_data / "or-library" / f"assign{size}.txt").read_text().split()
    matrix = np.array(numbers[1:], np.int64).reshape(size, size)
    optimal = solve_exact(matrix)
    assert optimal.value == least
    assert_certified(matrix, optimal)


@pytest.mark.parametrize(
    ("matrix", "maximize", "value"),
    [
        ([[5, 1], [2, 6], [0, 9]], False, 1),
        ([[4, 1, 3], [2, 7, 5]], False, 3),
        ([[3, 40.4, 7]], True, 40.4),
        ([[1000, 1000, 0]] * 3, True, 2000),
        ([[2**53 + 1, 2**53], [2**53, 2**53 + 1]], False, 2**54),
        ([[2**63 - 1, -(2**63)], [-(2**63), 2**63 - 1]], True, 2**64 - 2),
        ([[2**63 - 1, -(2**63)], [-(2**63), 2**63 - 1]], False, -(2**64)),
        ([[-inf, 1], [2, 9]], True, 3),
        ([[1.7e308, 0.25], [0.5, 1.7e308]], False, 0.75),
    ],
)
def test_small_awkward_matrices_give_their_known_values(matrix, maximize, value):
    assert solve_exact(matrix, maximize=maximize).value == value


@pytest.mark.parametrize("size", [40, 300])
def test_products_pair_the_largest_with_the_smallest(size):
    factors = np.arange(1, size + 1)
    optimal = solve_exact(np.outer(factors, factors))
    assert list(optimal.assets) == list(reversed(range(size)))  # the rearrangement inequality


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_an_empty_matrix_has_an_empty_assignment(shape):
    matrix = np.zeros(shape, int)
    assert_certified(matrix, solve_exact(matrix))


@pytest.mark.parametrize("shape", [(3, 3), (20, 20), (150, 150), (70, 200), (200, 70)])
@pytest.mark.parametrize("cell", [7, 0.1, 2**62])
def test_equal_cells_give_task_i_asset_i(shape, cell):
    optimal = solve_exact(np.full(shape, cell))
    assert list(optimal.tasks) == list(optimal.assets) == list(range(min(shape)))


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 2], [inf, inf]], "task 2 has no allowed asset"),
        ([[4, inf, inf], [6, inf, inf], [1, 2, 3]], "tasks 1 and 2 have only 1 allowed asset"),
        ([[1, inf], [2, inf], [3, inf]], "asset 2 has no allowed task"),
    ],
)
def test_an_infeasible_matrix_is_an_error_that_names_who_is_stuck(matrix, cause, order):
    with pytest.raises(InfeasibleError, match=cause):
        solve_exact(np.array(matrix, order=order))


@pytest.mark.parametrize("shape", [(3, 3), (3, 90), (90, 3)])
@pytest.mark.parametrize(
    ("cell", "maximize", "name"), [(nan, False, "NaN"), (-inf, False, "-inf"), (inf, True, "inf")]
)
def test_an_invalid_cell_is_named_counting_from_one(shape, cell, maximize, name):
    matrix = np.ones(shape)
    matrix[1, 2] = cell
    with pytest.raises(InputError, match=f"task 2, asset 3 is {name}"):
        solve_exact(matrix, maximize=maximize)


def test_a_masked_cell_may_hold_anything():
    assert solve_exact([[nan, 1], [2, -inf]], forbidden=np.eye(2, dtype=bool)).value == 3


def test_a_mask_of_another_shape_is_refused():
    with pytest.raises(InputError, match=r"forbidden has shape \(2, 3\)"):
        solve_exact(np.ones((3, 2)), forbidden=np.zeros((2, 3), bool))
