"""How far a team acts as one. A bid counts for its cell's owner, whoever posted it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from statistics import correlation, fmean
from typing import NamedTuple

from auction_core.game import events
from auction_core.game.board import PostedBid, PostedPass
from auction_core.game.state import State
from experiments.analysis.measures.convergence import churn, rounds_of
from experiments.analysis.timeline import Timeline, is_timed
from experiments.analysis.values import Measures, Missing, Value, difference, mean_of

FEWEST_SHARED_ROUNDS = 3
_PERIOD_SECONDS = 10
"""With continuous timing, seats' tempos are compared over periods of this length, not rounds."""
Tempo = dict[int, dict[int, float]]
"""For each seat and round, the mean logarithm of its response times."""


class Displacement(NamedTuple):
    round: int
    by: int
    of: int


def cohesion(trial: Timeline) -> Measures:
    if len(trial.end.presence) == 1:
        names = ("conflict", "excess_conflict", "reciprocity", "participation_gini", "chat_gini")
        alone: Measures = dict.fromkeys(names, Missing("the team has one seat"))
        return alone | _burstiness(trial)
    raw = conflict(trial.end)
    return {
        "conflict": raw,
        "excess_conflict": difference(raw, conflict(trial.ideal)),
        "reciprocity": _reciprocity(trial.end),
        "participation_gini": _participation(trial),
        "chat_gini": _chat(trial),
        **_burstiness(trial),
    }


def beyond_ideal_play(trial: Timeline) -> Measures:
    """Return each measure less that of ideal agents who play the same matrix by the same rules."""
    end, ideal = trial.end, trial.ideal
    return {
        "excess_churn": difference(churn(end), churn(ideal)),
        "excess_reciprocity": difference(_reciprocity(end), _reciprocity(ideal)),
        "excess_participation_gini": difference(_participation(trial), _participation_in(ideal)),
    }


def conflict(end: State) -> Value:
    if not end.parts.timing.has_sealed_rounds:
        return _conflict_in_time(end)
    met = []
    for _, past in rounds_of(end):
        bids = [post for post in past.posts if isinstance(post, PostedBid)]
        met += [any(o.prize == bid.prize and o.owner != bid.owner for o in bids) for bid in bids]
    return mean_of(met, "nobody bid")


def displacements(end: State) -> Iterator[Displacement]:
    """Yield every displacement, including those in which a seat displaces itself."""
    for structure, past in rounds_of(end):
        owner = structure.owner
        for award in past.awards:
            if award.displaced:
                by, of = owner(award.bidder, award.prize), owner(award.displaced, award.prize)
                yield Displacement(past.number, by, of)


def reciprocity(all_of_them: Sequence[Displacement], within: int) -> Value:
    known = set(all_of_them)
    answered = [
        any((round + later, of, by) in known for later in range(1, within + 1))
        for round, by, of in all_of_them
        if by != of
    ]
    return mean_of(answered, "no seat displaced another")


def gini(amounts: Sequence[float], reason: str) -> Value:
    """Return the Gini coefficient: 0 if all are equal, and 1 if one member has everything."""
    if len(amounts) < 2:
        return Missing("there are fewer than two members to compare")
    if not any(amounts):
        return Missing(reason)
    spread = sum(abs(one - other) for one, other in combinations(amounts, 2))
    return spread / ((len(amounts) - 1) * sum(amounts))


def tempo(trial: Timeline) -> Tempo:
    has_rounds = trial.end.parts.timing.has_sealed_rounds
    logs: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for decision in trial.decisions:
        if decision.is_choice and decision.seconds > 0:
            period = decision.before.round if has_rounds else int(decision.at // _PERIOD_SECONDS)
            logs[decision.seat][period].append(math.log(decision.seconds))
    return {seat: {r: fmean(each) for r, each in rounds.items()} for seat, rounds in logs.items()}


def tempo_alignment(own: Tempo, strangers: Sequence[Tempo]) -> Measures:
    """Return how seats' tempos correlate, and by how much more than in pseudo-teams.

    A pseudo-team pairs each seat with the other seats of teams that played the same trial.
    """
    real = _correlations([(own[a], own[b]) for a, b in combinations(own, 2)])
    pseudo = _correlations(
        [(own[a], other[b]) for other in strangers for a in own for b in other if a != b]
    )
    few = f"no two seats have {FEWEST_SHARED_ROUNDS} rounds in common, with times that vary"
    raw = mean_of(real, few)
    baseline = mean_of(pseudo, "no other team's times can be set beside this one's")
    return {"tempo_correlation": raw, "tempo_alignment": difference(raw, baseline)}


def _reciprocity(end: State) -> Value:
    return reciprocity(list(displacements(end)), _two_rounds(end))


def _participation_in(ideal: State) -> Value:
    """Return the inequality of moves in ideal play, where seats differ only in getting a turn."""
    posts = (post for _, past in rounds_of(ideal) for post in past.posts)
    movers = {post.seat for post in posts if not isinstance(post, PostedPass)}
    return gini([seat in movers for seat in _members(ideal)], "nobody moved")


def _members(end: State) -> list[int]:
    """Return the seats that had cells at some time."""
    structures = [result.stage.structure for result in end.results]
    return sorted({s for each in structures for s in each.seats if each.has_cells(s)})


def _two_rounds(end: State) -> int:
    """Return the number of rounds in which every DM has two turns."""
    return 2 * end.parts.timing.rounds_for_all(end.structure.dms)


def _conflict_in_time(end: State) -> Value:
    """Return the share of bids in conflict, for continuous timing.

    Two owners' bids on a prize conflict if the first came while the second's bidder was already
    waiting to bid.
    """
    bids: list[PostedBid] = []
    met, waiting_from = set[int](), dict[int, int]()
    stage_starts = {r.board.earlier_rounds + 1 for r in end.results if r.board.earlier_rounds}
    for structure, past in rounds_of(end):
        if past.number in stage_starts:
            waiting_from = dict.fromkeys(structure.bidders, len(bids))
        for bid in (post for post in past.posts if isinstance(post, PostedBid)):
            for index in range(waiting_from.get(bid.bidder, 0), len(bids)):
                if bids[index].prize == bid.prize and bids[index].owner != bid.owner:
                    met |= {index, len(bids)}
            bids.append(bid)
        freed = [next(b.bidder for b in reversed(bids) if b.prize == p) for p in past.released]
        freed += (award.displaced for award in past.awards if award.displaced)
        waiting_from |= dict.fromkeys(freed, len(bids))
    return len(met) / len(bids) if bids else Missing("nobody bid")


def _correlations(pairs: list[tuple[dict[int, float], dict[int, float]]]) -> list[float]:
    found = []
    for one, other in pairs:
        if len(shared := one.keys() & other.keys()) < FEWEST_SHARED_ROUNDS:
            continue
        xs, ys = [one[r] for r in shared], [other[r] for r in shared]
        # A steady pace differs only by rounding, which would correlate by accident.
        if min(max(xs) - min(xs), max(ys) - min(ys)) > 1e-4:
            found.append(correlation(xs, ys))
    return found


def _participation(trial: Timeline) -> Value:
    """Return the inequality of the members' moves per turn offered.

    Turns that ran out, and those that a stand-in played, count as offered.
    """
    offered = Counter(decision.seat for decision in trial.decisions if decision.turn.options)
    made = Counter(d.seat for d in trial.decisions if d.is_choice and d.picked)
    members = _members(trial.end)
    return gini([made[seat] / max(offered[seat], 1) for seat in members], "nobody moved")


def _chat(trial: Timeline) -> Value:
    if not trial.end.settings.chat:
        return Missing("the trial had no chat")
    said = Counter(message.seat for message in trial.end.chat)
    return gini([said[seat] for seat in trial.people], "nobody wrote")


def _burstiness(trial: Timeline) -> Measures:
    moments = [
        at
        for (entry, state), at in zip(trial.log.steps(), trial.times, strict=True)
        # While the clock is stopped, all messages would seem to come at the same moment.
        if (isinstance(event := entry.event, events.Said) and is_timed(state))
        or (isinstance(event, events.Moved) and event.cause == "choice")
    ]
    gaps = [later - earlier for earlier, later in pairwise(moments)]
    if len(gaps) < 2 or not any(gaps):
        return {"burstiness": Missing("too few events"), "burstiness_gaps": len(gaps)}
    mean = fmean(gaps)
    deviation = math.sqrt(fmean((gap - mean) ** 2 for gap in gaps))
    return {"burstiness": (deviation - mean) / (deviation + mean), "burstiness_gaps": len(gaps)}
