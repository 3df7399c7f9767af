"""An agent that remembers what its teammates chose in earlier trials.

It is the positive control for the belief probes: a measure of knowing one's teammates must tell
this agent from one that only reads the prices.
"""

from collections import defaultdict
from dataclasses import dataclass
from random import Random

from auction_core.agents.knowledge import pair_names
from auction_core.agents.policies import Ideal
from auction_core.amounts import ZERO
from auction_core.game.board import PostedPass, Probe
from auction_core.game.commands import Memory
from auction_core.game.view import View


@dataclass(frozen=True)
class Remembering(Ideal):
    """Bids ideally. Its memory changes only its answers to belief probes."""

    memory: Memory = ()

    def guess(self, view: View, probe: Probe, rng: Random) -> int | None:
        """Return the prize that teammates have most often chosen for a bidder of this name."""
        leads = {(bidder, prize): lead for bidder, prize, lead in self.memory}
        prices = {prize.prize: prize.price for prize in view.prizes}
        cheapest = min(prices[prize] for prize in probe.prizes)
        likely = [prize for prize in probe.prizes if prices[prize] == cheapest]
        rng.shuffle(likely)  # The shuffle breaks ties at random.
        return max(likely, key=lambda prize: leads.get(pair_names(view, probe.bidder, prize), 0))


def remembered_choices(view: View, earlier: Memory) -> Memory:
    """Return for each pair how much more often than by chance teammates have chosen it so far.

    A choice counts only against prizes that cost no more, since a price may have been its reason.
    """
    leads: dict[tuple[str, str], float] = defaultdict(float)
    leads |= {(bidder, prize): lead for bidder, prize, lead in earlier}
    prices = view.first_prices
    for past in view.history:
        for post in past.posts:
            is_teammates = post.seat not in (view.seat, view.structure.coordinator)
            if isinstance(post, PostedPass) or not is_teammates:
                continue
            own = view.structure.prizes_of(post.seat, post.bidder)
            rivals = [prize for prize in own if prices[prize] <= prices[post.prize]]
            for prize in rivals:
                leads[pair_names(view, post.bidder, prize)] += (prize == post.prize) - 1 / len(
                    rivals
                )
        prices |= {award.prize: award.price for award in past.awards}
        prices |= dict.fromkeys(past.released, ZERO)
    return tuple((*pair, round(lead, 3)) for pair, lead in leads.items())
