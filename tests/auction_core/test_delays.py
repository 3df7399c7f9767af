import pytest
from msgspec.structs import replace

from auction_core.delays import Cost, UnitCosts, Workload, delays, duration

COSTS = UnitCosts(
    name="round numbers",
    cell=Cost(1, "measured"),
    offer=Cost(2, "measured"),
    bid=Cost(3, "measured"),
    post=Cost(4, "measured"),
    message=Cost(10, "given"),
    number=Cost(0.5, "assumed"),
)
WORK = Workload(
    cells=20, offers=9, bids=9, posts=15, messages=8, numbers=30, blocks_sent=5, cells_sent=24
)


def test_each_delay_is_a_count_times_its_unit_cost():
    delay = delays(WORK, COSTS)
    assert (delay.t_bid, delay.t_proc, delay.t_assign) == (20, 9 * 2, 9 * 3)
    assert (delay.t_dist, delay.t_post, delay.t_comm) == (5 * 10 + 12, 15 * 4, 8 * 10 + 15)
    assert (delay.computation, delay.coordination, delay.total) == (65, 217, 282)


def test_speedup_is_above_1_for_the_quicker_organisation():
    quick, central = delays(WORK, COSTS), delays(replace(WORK, cells=20 + 2 * 282), COSTS)
    assert (quick.speedup(central), quick.efficiency(central, dms=5)) == (3, 3 / 5)


def test_the_basis_says_what_was_counted_measured_given_and_assumed():
    counted, _, measured, given, assumed = COSTS.basis()
    assert counted.startswith("Counted exactly")
    assert "1 s to scan a cell" in measured
    assert given == "Given in the profile: 10 s for a message to cross a link."
    assert assumed == "Assumed: 500 ms for each number in a message."


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 s"), (4e-10, "0.4 ns"), (0.00042, "420 µs"), (0.9996, "1 s"), (12345, "12,300 s")],
)
def test_a_duration_has_three_digits_and_a_unit_that_suits_it(seconds, text):
    assert duration(seconds) == text
