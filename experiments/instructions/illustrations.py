"""The picture of each step of the instructions, with the sentences that work its example out."""

import re
from typing import NamedTuple

from experiments.instructions.allocation_words import has_packages
from experiments.instructions.example import WorkedExample
from experiments.instructions.language import gettext as _
from experiments.instructions.sketch import Marking, Sketch, sketch_of
from experiments.instructions.wording import number
from experiments.studies.duties import Duty
from experiments.studies.treatments import Treatment

_PLAIN_BIDS = 12, 7
"""The two bids where no strategy is taught. They have nothing to do with the benefits."""
_LATER_PRICE, _PLAIN_RAISE = 20, 5


class Illustration(NamedTuple):
    sketch: Sketch
    caption: list[str]


def goal(treatment: Treatment, seat: int) -> Illustration:
    example = WorkedExample.of(treatment, seat)
    structure = example.structure
    held = {example.own: example.wanted, example.rival: example.second}
    free = (prize for prize in structure.prizes if prize not in held.values())
    held |= zip([bidder for bidder in structure.bidders if bidder not in held], free, strict=False)
    caption = [
        _("This is a sketch of your board. Each ✓ is a pair that the team has chosen."),
        _("All numbers in these pictures are invented."),
    ]
    markings = dict.fromkeys(held.items(), Marking("held"))
    if has_packages(treatment):
        markings = _after_first_assets(example, held) | markings
        spare = [prize for prize in structure.prizes if prize not in held.values()]
        extra = min(spare, key=lambda prize: structure.owner(example.own, prize) != seat)
        markings[example.own, extra] = Marking("held", comes_later=True)
        sentence = _(
            "Here %(own)s holds two assets. The second adds less than it would alone, because the "
            "first already meets some of the needs."
        )
        caption.insert(1, sentence % example.names())
    # The lobby may give a person any seat that has the same duties.
    may_move = len(treatment.people) > 1 and treatment.file.lobby.grouping != "links"
    if may_move and seat != structure.coordinator:
        caption.append(_("In a trial, you may be given another part of the table."))
    return Illustration(sketch_of(example, markings), caption)


def contest(treatment: Treatment, seat: int) -> Illustration:
    example = WorkedExample.of(treatment, seat)
    own, rival, wanted, second = example.own, example.rival, example.wanted, example.second
    markings = {(bidder, wanted): Marking("wanted", reveals=True) for bidder in (own, rival)}
    values = example.names() | {
        "a": number(example.benefit(own, wanted)),
        "b": number(example.benefit(own, second)),
        "c": number(example.benefit(rival, wanted)),
        "d": number(example.benefit(rival, second)),
        "more": number(example.loss(own)),
        "less": number(example.loss(rival)),
        "better": number(example.benefit(own, wanted) + example.benefit(rival, second)),
        "worse": number(example.benefit(own, second) + example.benefit(rival, wanted)),
    }
    caption = [_("%(own)s and %(rival)s both have their highest benefit with %(wanted)s.")]
    if treatment.file.pages.strategy != "rules":
        markings |= {(bidder, second): Marking("compared", reveals=True) for bidder in (own, rival)}
        caption += [
            _("Without it, %(own)s falls from %(a)s to %(b)s. The team would lose %(more)s."),
            _("Without it, %(rival)s falls from %(c)s to %(d)s. The team would lose %(less)s."),
            _(
                "So %(own)s should get it, and its bid should be the higher one. That gives "
                "%(a)s + %(d)s = %(better)s. The other way gives only %(b)s + %(c)s = %(worse)s."
            ),
        ]
    if has_packages(treatment):
        caption.append(_("This example looks only at the first asset of each task."))
    if any(example.structure.owner(*place) != seat for place in markings):
        caption.append(_("The numbers on stripes are shown only for this example."))
    return Illustration(sketch_of(example, markings), _filled_in(caption, values))


def award(treatment: Treatment, seat: int) -> Illustration:
    example = WorkedExample.of(treatment, seat)
    own, rival, wanted = example.own, example.rival, example.wanted
    strategy = treatment.file.pages.strategy
    high, low = (bid * example.unit for bid in _PLAIN_BIDS)
    if strategy != "rules":
        extra = treatment.settings.epsilon if strategy == "formula" else 0
        high, low = example.loss(own) + extra, example.loss(rival) + extra
    benefit = example.benefit(rival, wanted)
    values = example.names() | {
        "high": number(high),
        "low": number(low),
        "benefit": number(benefit),
        "profit": number(benefit - high),
        "other": number(example.benefit(rival, example.second)),
    }
    caption = [
        _(
            "%(own)s bids %(high)s for %(wanted)s, and %(rival)s bids %(low)s. %(own)s gets it, "
            "and its price is now %(high)s."
        ),
        _("For %(rival)s, the profit of %(wanted)s is now %(benefit)s − %(high)s = %(profit)s."),
    ]
    if strategy != "rules":
        caption.append(_("%(second)s has a profit of %(other)s, so %(rival)s bids for that next."))
    markings = {
        (own, wanted): Marking("held", _("bid %s") % number(high), reveals=True),
        (rival, wanted): Marking("wanted", _("bid %s") % number(low), reveals=True),
    }
    if strategy != "rules":
        markings[rival, example.second] = Marking("compared", reveals=True)
    if has_packages(treatment):
        markings = _after_first_assets(example, {own: wanted}) | markings
        caption.append(_("%(own)s may bid for one more asset, but the others now add less to it."))
    sketch = sketch_of(example, markings, {wanted: high})
    return Illustration(sketch, _filled_in(caption, values))


def turn(treatment: Treatment, seat: int, duty: Duty) -> Illustration:
    example = WorkedExample.of(treatment, seat, duty)
    own, wanted, second, options = example.own, example.wanted, example.second, example.options()
    settings, strategy = treatment.settings, treatment.file.pages.strategy
    price = _LATER_PRICE * example.unit
    profits = {prize: example.benefit(own, prize) - price * (prize == wanted) for prize in options}
    picked = [wanted, second] if duty == "offer" else [wanted]
    # An offer that carries only its bid does not tell the coordinator its benefit.
    knows_profits = duty != "coordinate" or settings.offers_carry != "bid"
    markings = {}
    for prize, profit in profits.items():
        is_known = knows_profits or example.structure.owner(own, prize) == seat
        note = _("profit %s") % number(profit) if settings.aid != "none" else ""
        look = "picked" if prize in picked else "open"
        markings[own, prize] = Marking(look, note if is_known else _("offer"), is_known)

    gap = profits[wanted] - profits.get(second, 0)
    values = example.names() | {
        "price": number(price),
        "best": number(profits[wanted]),
        "next": number(profits.get(second, 0)),
        "gap": number(gap),
        "epsilon": number(settings.epsilon),
        "plain": number(price + _PLAIN_RAISE * example.unit),
        "reasoned": number(price + gap),
        "exact": number(price + gap + settings.epsilon),
    }
    caption = [_("Another example: it is your turn for %(own)s, and %(wanted)s costs %(price)s.")]
    is_reasoned = strategy != "rules" and knows_profits and second in options
    if is_reasoned:
        caption.append(
            _("%(wanted)s has the highest profit, %(best)s. Next is %(second)s, with %(next)s.")
        )
    if duty == "offer":
        caption.append(
            _("You click %(wanted)s and %(second)s, and press Send offer.")
            if second in options
            else _("You click %(wanted)s, and press Send offer.")
        )
    elif not is_reasoned:
        caption.append(_("You could click %(wanted)s, type %(plain)s, and press Send bid."))
    elif strategy == "reason":
        caption.append(
            _(
                "The difference is %(gap)s. So you click %(wanted)s, and bid about "
                "%(price)s + %(gap)s = %(reasoned)s."
            )
        )
    else:
        caption.append(
            _(
                "So you click %(wanted)s, and bid "
                "%(price)s + %(best)s − %(next)s + %(epsilon)s = %(exact)s."
            )
        )
    sketch = sketch_of(example, markings, {wanted: price}, own)
    return Illustration(sketch, _filled_in(caption, values))


def _after_first_assets(
    example: WorkedExample, held: dict[int, int]
) -> dict[tuple[int, int], Marking]:
    """Shrink the other benefits of each task that holds its first asset."""
    others = ((task, asset) for task in held for asset in example.structure.prizes)
    return {place: Marking(comes_later=True) for place in others if place not in held.items()}


def _filled_in(sentences: list[str], values: dict[str, str]) -> list[str]:
    """Put the values in. No-break spaces keep each sum on one line."""
    return [re.sub(" ([+−=]) ", "\u00a0\\1\u00a0", sentence) % values for sentence in sentences]
