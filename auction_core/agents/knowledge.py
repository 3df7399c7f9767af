"""What a seat's view says about the benefits on each line."""

from collections import defaultdict
from decimal import Decimal

from auction_core.game.board import PostedOffer
from auction_core.game.view import View


def known_benefits(view: View) -> dict[int, dict[int, Decimal]]:
    """Return the seat's own benefits and those that offers have revealed, by bidder and prize."""
    known: dict[int, dict[int, Decimal]] = defaultdict(dict)
    for past in view.history:
        for post in past.posts:
            if isinstance(post, PostedOffer) and post.best is not None:
                known[post.bidder][post.prize] = post.best + post.price
    for cell in view.cells:
        if cell.benefit is not None:
            bidder, prize = view.structure.pair(cell.task, cell.asset)  # It is its own inverse.
            known[bidder][prize] = cell.benefit
    return known


def worst_held(view: View, bidders: tuple[int, ...]) -> tuple[int, Decimal] | None:
    """Return the bidder that would gain most from another prize, and its gain beyond ε.

    If no line has such a bidder, the assignment is within n·ε of the optimum. That test has no
    meaning where a bidder may hold several prizes, so there none is returned.
    """
    if view.resting is not None:
        return None
    known, prices = known_benefits(view), {prize.prize: prize.price for prize in view.prizes}
    gains = []
    for held in view.prizes:
        if held.holder and held.holder in bidders and held.prize in known[held.holder]:
            profits = {prize: b - prices[prize] for prize, b in known[held.holder].items()}
            gains.append(
                (held.holder, max(profits.values()) - profits[held.prize] - view.settings.epsilon)
            )
    return max((each for each in gains if each[1] > 0), key=lambda each: each[1], default=None)


def pair_names(view: View, bidder: int, prize: int) -> tuple[str, str]:
    """Return the names of a bidder and a prize, by which an agent knows them in a later trial."""
    if view.structure.direction == "reverse":
        return view.assets[bidder - 1], view.tasks[prize - 1]
    return view.tasks[bidder - 1], view.assets[prize - 1]
