"""The sentences that depend on whether a task holds one asset, or a package of several."""

from typing import NamedTuple

from experiments.instructions.language import gettext as _
from experiments.instructions.wording import number
from experiments.studies.treatments import Treatment


class AllocationWords(NamedTuple):
    pairing: str
    who_bids: str
    outbid: str
    trial_ending: str
    stage_ending: str
    bidding_turn: str
    coordinating_turn: str
    reason: str
    formula: str
    price_hint: str
    """The rule that the board repeats under the form for a move."""
    offering_notes: tuple[str, ...] = ()
    own_benefit_notes: tuple[str, ...] = ()


def has_packages(treatment: Treatment) -> bool:
    return treatment.parts.allocation.lets_bidders_rest


def allocation_words(treatment: Treatment) -> AllocationWords:
    return _for_packages(treatment) if has_packages(treatment) else _for_one_asset(treatment)


def _for_one_asset(treatment: Treatment) -> AllocationWords:
    (tasks, assets), epsilon = treatment.shape, number(treatment.settings.epsilon)
    return AllocationWords(
        pairing=_(
            "There are %(tasks)d tasks and %(assets)d assets. They are to be paired, one task with "
            "one asset. Each pair has a benefit, and the team's value is the sum over its chosen "
            "pairs."
        )
        % {"tasks": tasks, "assets": assets},
        who_bids=_(
            "Each asset has a price, which starts at 0. A task that has no asset bids for one."
        ),
        outbid=_(
            "A bid must be at least %s above the price. A task that is outbid loses the asset, and "
            "bids again."
        )
        % epsilon,
        trial_ending=_("A trial ends when every task has an asset."),
        stage_ending=_(
            "A stage ends when every task has an asset, or earlier if the situation changes."
        ),
        bidding_turn=_(
            "It is your turn when one of your tasks has no asset. Click an asset for it, type an "
            "amount and press Enter."
        ),
        coordinating_turn=_(
            "You are the coordinator: you place the bids. For a task that has no asset, your "
            "teammates first offer the best assets that they can see. Then click one of the "
            "outlined assets, type an amount and press Enter."
        ),
        reason=_(
            "Pick the highest profit. See how far it lies above the second highest profit. Bid "
            "about that much more than the price."
        ),
        formula=_(
            "Pick the highest profit. The best bid is its price + its profit − the second highest "
            "profit + %s."
        )
        % epsilon,
        price_hint=" ".join(map(_, treatment.parts.allocation.explanation)),
    )


def _for_packages(treatment: Treatment) -> AllocationWords:
    (tasks, assets), epsilon = treatment.shape, number(treatment.settings.epsilon)
    return AllocationWords(
        pairing=_(
            "There are %(tasks)d tasks and %(assets)d assets. A task can hold several assets, but "
            "an asset serves only one task. A task is worth the percentage of its needs that its "
            "assets meet together, and the team's value is the sum over all tasks."
        )
        % {"tasks": tasks, "assets": assets},
        who_bids=_("Each asset has a price, which starts at 0. Tasks bid for assets."),
        outbid=_(
            "A bid must be at least %s above the price. A task that is outbid loses that asset, "
            "and keeps its others."
        )
        % epsilon,
        trial_ending=_("A trial ends when every task rests."),
        stage_ending=_("A stage ends when every task rests, or earlier if the situation changes."),
        bidding_turn=_(
            "It is your turn for each of your tasks that does not rest. Click one more asset for "
            "it, type an amount and press Enter. Or pass, and let the task rest."
        ),
        coordinating_turn=_(
            "You are the coordinator: you place the bids. For each task that does not rest, your "
            "teammates first offer the best assets that they can see. Then click one of the "
            "outlined assets, type an amount and press Enter. Or pass, and let the task rest."
        ),
        reason=_(
            "Pick the highest profit, or pass if it is below %s. See how far it lies above the "
            "second highest profit. Bid about that much more than the price, but never more than "
            "the benefit."
        )
        % epsilon,
        formula=_(
            "Pick the highest profit, or pass if it is below %(epsilon)s. The best bid is its "
            "price + its profit − the second highest profit + %(epsilon)s, but never more than its "
            "benefit."
        )
        % {"epsilon": epsilon},
        price_hint=_("The highest bid wins, and becomes the price."),
        offering_notes=(
            _(
                "If you pass there, you only offer nothing. It is the coordinator who lets such a "
                "task rest, and who can wake it."
            ),
        ),
        own_benefit_notes=(
            _("A final pair counts with what its task would lose without that asset."),
        ),
    )
