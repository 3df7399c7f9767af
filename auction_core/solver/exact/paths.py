"""Seat the remaining rows along shortest augmenting paths, which keeps every row content."""

from typing import NamedTuple

import numpy as np

from auction_core.solver.exact.compiling import inlined, kernel
from auction_core.solver.exact.costs import Floats, Indices, read_row
from auction_core.solver.exact.frontier import Frontier, clear, least_key, put, take
from auction_core.solver.exact.lanes import WIDTH, add, below, first_lane, load, spread
from auction_core.solver.exact.market import NOBODY, Market
from auction_core.solver.exact.shortlists import draw_up

_STEPS_PER_READ = 8
_FAIR_TRIAL = 8

# The nearest free column found so far, and its distance.
_Goal = tuple[int, float]


class Search(NamedTuple):
    """Room for Dijkstra's search.

    The frontier has an item for each column. It also has one for each row, which stands for all
    the columns off that row's shortlist, at the least distance that its bound allows. Few
    searches get that far, so few rows are read.
    """

    frontier: Frontier
    via: Indices  # the row from which each column is reached
    reached: Indices  # rows, nearest first
    distance: Floats  # of each row reached
    redrawn: Indices  # whether a row reached has been shortlisted at the present prices


@kernel
def augment(market: Market, search: Search, root: int) -> tuple[int, int]:
    """Seat a row. Returns the work done, and how many rows are stuck, if it cannot be seated.

    The stuck rows are the first of `reached`, and have one column too few between them.
    Invariant: every row that holds a column is content, and free columns keep their prices.
    """
    size = len(market.price)
    clear(search.frontier)
    market.outlay[root] = 0.0
    goal = NOBODY, np.inf
    row, key, unlisted = root, 0.0, False
    count = redraws = scans = 0
    past_dummy = False
    while True:
        if not unlisted:
            search.reached[count], search.distance[row], search.redrawn[row] = row, key, False
            count += 1
        offset = search.distance[row] - market.outlay[row]
        # Where fresh shortlists keep running out, as on i·j, drawing them up only doubles the work.
        futile = scans >= _FAIR_TRIAL and 4 * scans > 3 * redraws
        if unlisted and (search.redrawn[row] or futile):
            scans += 1
            goal = _relax_all(market, search, row, offset, goal)
        elif unlisted or row < market.costs.rows or not past_dummy:  # Dummies are all alike.
            past_dummy |= row >= market.costs.rows
            if unlisted:
                draw_up(market, row, row)
                search.redrawn[row] = True
                redraws += 1
            goal = _relax_listed(market, search, row, offset, goal)
            put(search.frontier, size + row, market.bound[row] + offset)

        key = least_key(search.frontier)
        if key >= goal[1]:  # A free column wins ties, which spares most of the search.
            break
        item = take(search.frontier, key)
        unlisted = item >= size
        row = item - size if unlisted else market.owner[item]

    column, shortest = goal
    if column == NOBODY:
        return 0, count
    market.outlay[root] = shortest
    for place in range(1, count):
        row = search.reached[place]
        rise = max(shortest - search.distance[row], 0.0)
        market.price[market.held[row]] += rise
        market.outlay[row] += rise
    move_along_path(market, search, column)
    return count + _STEPS_PER_READ * (redraws + scans), 0


@inlined
def move_along_path(market: Market, search: Search, column: int) -> None:
    """Give a free column to the row that reached it, and so on, back to the search's root."""
    while column != NOBODY:
        row = market.owner[column] = search.via[column]
        market.held[row], column = column, market.held[row]


@inlined
def _relax_listed(market: Market, search: Search, row: int, offset: float, goal: _Goal) -> _Goal:
    for place in range(market.listed[row]):
        column = market.listed_columns[row, place]
        key = market.listed_costs[row, place] + market.price[column] + offset
        if key < goal[1] and key < search.frontier.keys[column]:
            item = np.int64(column).item()
            put(search.frontier, item, key)
            search.via[column] = row
            if market.owner[column] == NOBODY:
                goal = item, key
    return goal


@inlined
def _relax_all(market: Market, search: Search, row: int, offset: float, goal: _Goal) -> _Goal:
    read_row(market.costs, row, market.row_costs)
    for start in range(0, len(market.price), WIDTH):
        keys = add(add(load(market.row_costs, start), load(market.price, start)), spread(offset))
        mask = below(keys, load(search.frontier.keys, start)) & below(keys, spread(goal[1]))
        while mask:
            column = start + first_lane(mask)
            mask &= mask - 1
            key = market.row_costs[column] + market.price[column] + offset
            put(search.frontier, column, key)
            search.via[column] = row
            if key < goal[1] and market.owner[column] == NOBODY:
                goal = column, key
    return goal
