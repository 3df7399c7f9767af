import numpy as np
import pytest
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays, integer_dtypes, unsigned_integer_dtypes
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from auction_core.errors import InfeasibleError
from auction_core.solver.exact import solve_exact
from benchmarks.families import FAMILIES, distances, low_rank, products
from tests.auction_core.solver.exact.certificates import assert_as_good_as_scipy, assert_certified

pytestmark = pytest.mark.usefixtures("either_method")

SMALL = array_shapes(min_dims=2, max_dims=2, max_side=9)
# Around the widths of a vector and of a shortlist; nearly square, wide enough to need many
# dummies, and too wide for an auction.
SHAPES = [
    (31, 31),
    (33, 33),
    (64, 64),
    (65, 65),
    (128, 128),
    (90, 110),
    (200, 200),
    (127, 130),
    (60, 190),
    (190, 60),
    (40, 300),
]


def lanes_apart(rng, rows, columns):
    """The cheap columns share a few lanes, so more lie within a bound than a shortlist holds."""
    return rng.integers(0, 1000, (rows, columns)) + 1000 * (np.arange(columns) % 32)


def far_clusters(rng, rows, columns):
    apart = np.not_equal.outer(np.arange(rows) < rows // 2, np.arange(columns) < columns // 3)
    return distances(rng, rows, columns) + 1e6 * apart


WHOLE = {
    "zeros and ones": lambda rng, *shape: rng.random(shape) < 0.97,
    "products": products,
    "coarse low rank": lambda rng, *shape: (10 * low_rank(rng, *shape)).astype(np.int8),
    "lanes apart": lanes_apart,
    "just within float64": lambda rng, *shape: (low_rank(rng, *shape) * 2**47 / min(shape)).astype(
        int
    ),
    "all of int64": lambda rng, *shape: rng.integers(-(2**63), 2**63, shape),
    "all of uint64": lambda rng, *shape: rng.integers(0, 2**64, shape, np.uint64),
    "huge low rank": lambda rng, *shape: (
        (low_rank(rng, *shape) * 2**60).astype(int) + rng.integers(0, 999, shape)
    ),
    "huge ties": lambda rng, *shape: (
        (rng.integers(-2, 2, shape[1]) << 61) + rng.integers(0, 9, shape)
    ),
}
FLOATS = {
    "sixty decades": lambda rng, *shape: (
        rng.choice([-1, 1], shape) * 10 ** rng.uniform(-30, 30, shape)
    ),
    "rows of all scales": lambda rng, *shape: (
        low_rank(rng, *shape) * 10 ** rng.uniform(-9, 9, (shape[0], 1))
    ),
    "mostly prohibitive": lambda rng, *shape: np.where(
        rng.random(shape) < 0.1, rng.random(shape), 1e18
    ),
    "gated": lambda rng, *shape: np.where((d := distances(rng, *shape)) < 0.1, d, 1e5),
    "last bits": lambda rng, *shape: 1 + np.floor(50 * low_rank(rng, *shape)) * 2.0**-52,
    "tenths": lambda rng, *shape: distances(rng, *shape).round(1),
    "nearly overflowing": lambda rng, *shape: low_rank(rng, *shape) * 1e304,
    "subnormal": lambda rng, *shape: low_rank(rng, *shape) * 1e-310,
    "some zeros": lambda rng, *shape: np.where(rng.random(shape) < 0.002, 0, low_rank(rng, *shape)),
    "far clusters": far_clusters,
}
EVERY = FAMILIES | WHOLE | FLOATS


def check(matrix, maximize, forbidden=None):
    """Either the answer is proved optimal, or the error's claim of infeasibility is proved."""
    allowed = np.ones(matrix.shape, bool) if forbidden is None else ~forbidden
    pairs = (maximum_bipartite_matching(csr_array(allowed)) >= 0).sum()
    if pairs < min(matrix.shape):
        with pytest.raises(InfeasibleError) as caught:
            solve_exact(matrix, maximize=maximize, forbidden=forbidden)
        stuck = caught.value.indices
        partners = (allowed if caught.value.side == "task" else allowed.T)[stuck].any(axis=0)
        assert partners.sum() == len(set(stuck)) - 1
        return
    optimal = solve_exact(matrix, maximize=maximize, forbidden=forbidden)
    assert_certified(matrix, optimal, maximize, forbidden)
    if matrix.dtype.kind == "f":
        barred = np.where(allowed, matrix, -np.inf if maximize else np.inf)
        assert_as_good_as_scipy(barred, optimal, maximize)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("family", EVERY)
def test_every_family_is_solved_in_every_shape(family, maximize):
    for seed, shape in enumerate(SHAPES):
        check(EVERY[family](np.random.default_rng(seed), *shape), maximize)


@pytest.mark.parametrize("family", ["whole 1–100", "distances", "low rank"])
def test_matrices_with_the_longest_shortlists_are_solved(family):
    matrix = EVERY[family](np.random.default_rng(0), 1050, 1050)
    assert_certified(matrix, solve_exact(matrix))


@settings(max_examples=300)
@given(
    st.sampled_from(list(EVERY)),
    st.sampled_from(SHAPES),
    st.sampled_from([0.3, 0.85, 0.95, 0.98]),
    st.booleans(),
    st.integers(0, 2**32),
)
def test_forbidden_pairs_are_avoided_or_proved_unavoidable(family, shape, share, maximize, seed):
    rng = np.random.default_rng(seed)
    check(EVERY[family](rng, *shape), maximize, rng.random(shape) < share)


@pytest.mark.parametrize("family", ["low rank", "huge low rank", "whole 1–1000"])
def test_many_tasks_with_one_asset_too_few_end_in_an_error(family):
    forbidden = np.zeros((150, 150), bool)
    forbidden[50:, 99:] = True
    check(EVERY[family](np.random.default_rng(0), 150, 150), False, forbidden)


@settings(max_examples=300)
@given(arrays(integer_dtypes() | unsigned_integer_dtypes(), SMALL), st.booleans(), st.data())
def test_any_integers_are_solved_exactly(matrix, maximize, data):
    check(matrix, maximize, data.draw(st.none() | arrays(bool, matrix.shape)))


@settings(max_examples=300)
@given(arrays(float, SMALL, elements=st.floats(-1e280, 1e280)), st.booleans())
def test_any_floats_are_solved_as_exactly_as_by_scipy(matrix, maximize):
    assert_as_good_as_scipy(matrix, solve_exact(matrix, maximize=maximize), maximize)


@pytest.mark.parametrize("zeros", [0, 0.1])
def test_a_block_of_huge_costs_does_not_drown_a_block_of_tiny_ones(zeros):
    rng = np.random.default_rng(0)
    tiny = low_rank(rng, 30, 30) * (rng.random((30, 30)) >= zeros)
    matrix = np.full((130, 130), np.inf)
    matrix[:30, :30], matrix[30:, 30:] = tiny * 2.0**-60, low_rank(rng, 100, 100) * 1e20
    least = tiny[scipy.optimize.linear_sum_assignment(tiny)].sum()
    assert tiny[range(30), solve_exact(matrix).assets[:30]].sum() == pytest.approx(least, 1e-13)
