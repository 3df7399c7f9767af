"""How far players follow the board's suggestions, where those can be wrong."""

from auction_core.game.advice import suggested_option
from experiments.analysis.timeline import Timeline
from experiments.analysis.values import Measures, difference, mean_of


def advice_taking(trial: Timeline) -> Measures:
    """Return the shares of suggestions whose cell was picked, at any amount.

    Turns on which all cells have the same profit are left out.
    """
    followed: dict[bool, list[bool]] = {True: [], False: []}
    # Only good advice counts here, since how often the next advice is bad would confound it.
    after: dict[bool, list[bool]] = {True: [], False: []}
    was_good: dict[int, bool] = {}
    for decision in trial.decisions:
        advised = suggested_option(decision.turn, decision.moved.suggested)
        profits = {option.profit for option in decision.turn.options}
        if not advised or len(profits) < 2 or not trial.is_by_subject(decision.moved):
            continue
        is_good = advised.profit == max(profits)
        picks_it = decision.picked == advised
        followed[is_good].append(picks_it)
        if is_good and decision.seat in was_good:
            after[was_good[decision.seat]].append(picks_it)
        was_good[decision.seat] = is_good
    no_pair = "no good suggestion came after a good one, or none after a bad one"
    return {
        "follows_good_advice": mean_of(
            followed[True], "no suggestion that could be wrong was right"
        ),
        "follows_bad_advice": mean_of(followed[False], "no suggestion was wrong"),
        "following_after_error": difference(
            mean_of(after[False], no_pair), mean_of(after[True], no_pair)
        ),
    }
