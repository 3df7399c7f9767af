"""The paper's "internal models of other DMs": benefits estimated from teammates' posts."""

from collections import defaultdict
from statistics import fmean, pstdev

from auction_core.agents.knowledge import known_benefits, pair_names
from auction_core.game.board import PostedBid, PostedOffer
from auction_core.game.commands import Memory
from auction_core.game.view import View

LineBelief = dict[int, float]
"""A benefit for each prize."""

_SLACK = 0.5
"""How far below its upper bound an unpicked cell is assumed to lie, in standard deviations."""


class Beliefs:
    """A seat's estimates of all benefits, from the posts that it has seen.

    A bid says that its cell beats the next best by its raise, and that no other does better. So
    each cell that was picked gets an estimate, and each of the rest an upper bound.
    """

    def __init__(self, view: View, memory: Memory) -> None:
        self._view, self._epsilon = view, float(view.settings.epsilon)
        self._known = known_benefits(view)
        sample = [float(b) for line in self._known.values() for b in line.values()] or [0]
        self._mean, self._slack = fmean(sample), _SLACK * pstdev(sample)
        self._ceilings = {bidder: self._prior(bidder, memory) for bidder in view.structure.bidders}
        self.picked: dict[int, set[int]] = defaultdict(set)
        prices = {prize: float(price) for prize, price in view.first_prices.items()}
        for past in view.history:
            for post in past.posts:
                if isinstance(post, PostedOffer | PostedBid):
                    self._learn(post, prices)
            prices |= {award.prize: float(award.price) for award in past.awards}
            prices |= dict.fromkeys(past.released, 0.0)

    def line(self, bidder: int) -> LineBelief:
        """Return the estimates for a bidder's line, without the seat's own forbidden pairs."""
        known, seat, picked = self._known[bidder], self._view.seat, self.picked[bidder]
        return {
            prize: float(known[prize])
            if prize in known
            else most - self._slack * (prize not in picked)
            for prize, most in self._ceilings[bidder].items()
            if prize in known or self._view.structure.owner(bidder, prize) != seat
        }

    def lessons(self) -> Memory:
        """Return how far each pair lies above its line's mean, for the lines that had posts."""
        found = []
        for bidder in filter(self.picked.get, self._view.structure.bidders):
            line = self.line(bidder)
            found += [
                (*pair_names(self._view, bidder, p), round(b - fmean(line.values()), 1))
                for p, b in line.items()
            ]
        return tuple(found)

    def _prior(self, bidder: int, memory: Memory) -> LineBelief:
        """Return a line's upper bounds before any post, from the memory of earlier trials.

        A remembered pair keeps its lead over the mean. Any other gets half of its prize's usual
        lead.
        """
        line = {}
        for prize in self._view.structure.prizes:
            names = pair_names(self._view, bidder, prize)
            same = [lead for *pair, lead in memory if tuple(pair) == names]
            alike = [lead / 2 for _, name, lead in memory if name == names[1]]
            line[prize] = self._mean + self._slack + fmean(same or alike or [0])
        return line

    def _learn(self, post: PostedOffer | PostedBid, prices: LineBelief) -> None:
        structure, bidder, prize = self._view.structure, post.bidder, post.prize
        if isinstance(post, PostedBid) and structure.is_split(bidder):
            return  # The coordinator's bid says little that the offers have not.
        line, picked = self._ceilings[bidder], self.picked[bidder]
        others = [other for other in structure.prizes_of(post.seat, bidder) if other != prize]
        margin = float(post.amount) - self._epsilon
        if prize in self._known[bidder]:
            line[prize] = float(self._known[bidder][prize])
        elif others and prize not in picked:
            level = max(line[other] - prices[other] for other in others) + margin
            line[prize] = min(level, line[prize]) if picked else level
        picked.add(prize)
        for other in others:
            line[other] = min(line[other], line[prize] - margin + prices[other])
