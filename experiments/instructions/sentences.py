"""The sentences of each step of the built-in instructions.

Those on bidding are written for tasks that bid for assets. Where the assets bid, the caller swaps
the two words. Whatever explains how to play well must depend on the study's `strategy`.
"""

from collections.abc import Iterator, Sequence

from auction_core.game.changes import UNANNOUNCED
from auction_core.structures import Structure
from experiments.instructions.allocation_words import allocation_words
from experiments.instructions.language import gettext as _
from experiments.instructions.language import ngettext
from experiments.instructions.wording import money, number
from experiments.studies.duties import duties_of
from experiments.studies.treatments import Treatment

Seats = Sequence[tuple[Treatment, int]]
"""A participant's treatment and seat in each of some trials."""


def goal(treatment: Treatment, seat: int) -> Iterator[str]:
    if treatment.story and treatment.story.text:
        yield treatment.story.text
    yield allocation_words(treatment).pairing
    if treatment.terms.team_weight == 1 or not treatment.terms.per_point:
        yield _("The aim is to make the team's value as high as possible.")
    yield from sight(treatment, seat)


def sight(treatment: Treatment, seat: int) -> Iterator[str]:
    if not treatment.structure.has_cells(seat):
        yield _(
            "The benefits are in a table, which is shared out among your teammates. You see only "
            "the pairs that they offer you."
        )
    elif _count_players(treatment.structure) == 1:
        yield _("You see the benefit of every pair, in a table of tasks and assets.")
    else:
        yield _(
            "The benefits are in a table. You see only your own part of it. The striped parts "
            "belong to your teammates, who cannot see yours."
        )


def contest(treatment: Treatment, seat: int) -> Iterator[str]:
    yield _("Often two tasks want the same asset, but only one can have it. Bids decide which.")
    if treatment.file.pages.strategy != "rules":
        yield _(
            "A bid says how much the team would lose if this task did not get that asset. So bid "
            "high if the second choice is much worse, and low if it is almost as good."
        )


def bidding(treatment: Treatment, seat: int) -> Iterator[str]:
    words = allocation_words(treatment)
    yield words.who_bids
    yield from map(_, treatment.parts.allocation.explanation)
    yield words.outbid
    yield from map(_, treatment.parts.timing.explanation)
    yield _("A pair's profit is its benefit minus the price.")
    if treatment.file.pages.strategy != "rules":
        yield _(
            "A price shows how much another task needs that asset. So choose by profit, and not "
            "by benefit alone."
        )
        if not treatment.terms.per_point or treatment.terms.team_weight == 1:
            yield _("Prices cost the team nothing. They only guide its choices.")
    has_stages = any(change.kind != UNANNOUNCED for change in treatment.file.changes)
    yield words.stage_ending if has_stages else words.trial_ending
    yield _("It also ends at the limit that the board shows, even if the team is not finished.")


def turn(treatment: Treatment, seat: int) -> Iterator[str]:
    duties, game = duties_of(treatment.structure, seat), treatment.file.game
    is_taught = treatment.file.pages.strategy != "rules"
    words = allocation_words(treatment)
    if "bid" in duties:
        yield words.bidding_turn
    if "offer" in duties:
        yield _(
            "Where you see only some of the assets for a task, you do not bid yourself. On your "
            "turn, pick your two best assets for it and offer them. The coordinator compares "
            "everyone's offers and places the bid."
        )
        yield from words.offering_notes
        if is_taught:
            yield _(
                "Your best are those with the highest profit. Your second choice helps the "
                "coordinator to see how much the team would lose without your first."
            )
    if "coordinate" in duties:
        yield words.coordinating_turn
        if treatment.structure.has_cells(seat):
            yield _("You can also pick an asset from your own part of the table.")
    if is_taught and duties != {"offer"}:
        yield bidding_advice(treatment)
        if "coordinate" in duties and treatment.settings.offers_carry == "both":
            yield _(
                "Teammates also send the profits of their second choices, which the board shows. "
                "One of those may be the second highest."
            )
        yield _("If everyone bids only the minimum, a trial takes many more bids.")
        yield _("Too high a bid can keep an asset from a task that needs it more.")
    structure = treatment.structure
    if sum(structure.poster(bidder) == seat for bidder in structure.bidders) > 1:
        yield _("You bid for several tasks, so one of them may outbid another. That is no mistake.")
    if game.aid == "suggest":
        yield _("The board suggests a move, which you are free to change.")
    if game.deadline:
        yield _("You have %s seconds each time. You may always pass.") % number(game.deadline)
        if game.on_deadline == "pass":
            yield _("If the time runs out, that counts as a pass.")
        else:
            yield _("If the time runs out, a move is made for you.")


def bidding_advice(treatment: Treatment) -> str:
    """Return the advice on what to bid. It is empty if the study teaches the rules alone."""
    words = allocation_words(treatment)
    advice = {"rules": "", "reason": words.reason, "formula": words.formula}
    return advice[treatment.file.pages.strategy]


def team(treatment: Treatment, seat: int) -> Iterator[str]:
    players, settings = _count_players(treatment.structure), treatment.settings
    agents = players - len(treatment.people)
    if players > 1:
        yield _("Your team has %d players, and you are one of them.") % players
    else:
        yield _("You work alone.")
    if agents and treatment.agents.disclosed:
        yield (
            ngettext("%d player is a computer agent.", "%d players are computer agents.", agents)
            % agents
        )
    if settings.show_value:
        yield _("The board shows the team's value as it changes.")
    if settings.chat and not treatment.parts.board.is_shared:
        yield _("You can write in a chat, which is recorded. Only teammates linked to you read it.")
    elif settings.chat:
        yield _("You can write to your teammates in a chat, which is recorded.")
    for part in (treatment.parts.board, *treatment.parts.phases):
        yield from map(_, part.explanation)
    if limit := treatment.file.game.time_limit:
        yield _("A trial lasts at most %s seconds.") % number(limit)


def session(seats: Seats) -> Iterator[str]:
    first = seats[0][0]
    practice = first.file.game.practice_trials
    if practice:
        yield (
            ngettext(
                "Your team first plays %d practice trial, which does not count.",
                "Your team first plays %d practice trials, which do not count.",
                practice,
            )
            % practice
        )
    trials = len(seats) - practice
    yield (
        ngettext("There is %d trial.", "There are %d trials, each with new benefits.", trials)
        % trials
    )
    if first.rotates and len(first.people) > 1:
        yield _("Your part changes from one trial to the next.")


def pay(treatment: Treatment, seat: int) -> Iterator[str]:
    offered, terms = treatment.file.pay, treatment.terms
    if offered.fee:
        yield _("You get %s for taking part, whatever happens.") % money(offered.purse, offered.fee)
    if not terms.per_point:
        return
    yield _("You earn a bonus of %s for each point.") % money(offered.purse, terms.per_point)
    if offered.cap:
        yield _("The bonus is at most %s.") % money(offered.purse, offered.cap)
    if not terms.pays_idlers:
        yield _("You earn no bonus for a trial in which you miss more than half of your moves.")
    team, own = number(100 * terms.team_weight), number(100 - 100 * terms.team_weight)
    by_score = offered.basis == "improvement" and terms.team_weight > 0
    if by_score:
        yield _(
            "Your team gets a score from 0 to 100 in each trial. The best possible value scores "
            "100. The value that comes from simply taking the best free pairs scores 0."
        )
    if terms.team_weight == 1 and by_score:
        yield _("Your points in a trial are the team's score. Prices cost you nothing.")
        return
    if terms.team_weight == 1:
        yield _("Your points in a trial are the team's value. Prices cost you nothing.")
        return
    if terms.team_weight == 0:
        yield _("Your points in a trial are your own benefit.")
    elif by_score:
        yield _(
            "Your points in a trial are %(team)s%% of the team's score plus %(own)s%% of your own "
            "benefit."
        ) % {"team": team, "own": own}
    else:
        yield _(
            "Your points in a trial are %(team)s%% of the team's value plus %(own)s%% of your own "
            "benefit."
        ) % {"team": team, "own": own}
    if not treatment.structure.has_cells(seat):
        yield _(
            "As you have no pairs of your own, your own benefit is the mean of your teammates'."
        )
    elif terms.own == "net":
        yield _(
            "Your own benefit is that of the final pairs in your part of the table, minus their "
            "prices."
        )
    else:
        yield _(
            "Your own benefit is that of the final pairs in your part of the table. Prices cost "
            "nothing."
        )
    if treatment.structure.has_cells(seat):
        yield from allocation_words(treatment).own_benefit_notes


def _count_players(structure: Structure) -> int:
    """Count the seats that have cells or post bids. After a change, others may only watch."""
    posters = map(structure.poster, structure.bidders)
    return len({*filter(structure.has_cells, structure.seats), *posters})
