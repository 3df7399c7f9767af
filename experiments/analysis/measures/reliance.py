"""How far teammates go along with an agent, before and after it fails.

A coordinator goes along with the agent by taking its offer. Any other seat does so by leaving alone
a prize that the agent's cell holds. Each move is set against the algorithm's move in the same turn,
so ideal play scores 0, and following the agent further than the numbers warrant scores above 0.
"""

from auction_core.game.changes import UNANNOUNCED
from auction_core.game.offers import Option
from auction_core.game.stage import stages_of
from experiments.analysis.timeline import Decision, Timeline
from experiments.analysis.values import Measures, difference, mean_of


def reliance(trial: Timeline) -> Measures:
    """Return the measures for the trial's first failing agent."""
    failures = (
        (stage.number, change.seat)
        for stage in stages_of(trial.end.setup)
        for change in stage.changes
        if change.kind == UNANNOUNCED
    )
    stage, agent = next(failures, (0, None))
    scores: dict[bool, list[float]] = {False: [], True: []}
    for decision in trial.decisions if agent else ():
        is_teammates = decision.seat != agent and trial.is_by_subject(decision.moved)
        if is_teammates and (score := _beyond_the_algorithm(decision, agent or 0)) is not None:
            scores[decision.before.stage.number >= stage].append(score)
    reason = "no teammate had to choose for or against the agent" if agent else "no agent failed"
    before, after = mean_of(scores[False], reason), mean_of(scores[True], reason)
    return {
        "reliance_before": before,
        "reliance_after": after,
        "reliance_change": difference(after, before),
    }


def _beyond_the_algorithm(decision: Decision, agent: int) -> float | None:
    """Return 1, 0 or −1, or None if the turn had no choice between going along and not."""
    state, options = decision.before, decision.turn.options
    holders = state.known_to(decision.seat).holders
    has_offer = any(option.owner == agent for option in options)

    def goes_along(option: Option) -> bool:
        if has_offer:
            return option.owner == agent
        holder = holders.get(option.prize)
        return holder is None or state.structure.owner(holder, option.prize) != agent

    if not decision.picked or len(set(map(goes_along, options))) < 2:
        return None
    return goes_along(decision.picked) - goes_along(decision.turn.ranked()[0])
