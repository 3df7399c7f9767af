"""What the belief probes show of members' knowledge of each other.

Where a team has people, its agents' guesses say nothing about them, and are left out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from statistics import fmean
from typing import Any

from auction_core.game.board import Prize
from experiments.analysis.timeline import Timeline
from experiments.analysis.values import Measures, difference, mean_of
from experiments.eventlog.logs import ProbeAnswer

PUBLIC_RULES: dict[str, Callable[[Prize], Any]] = {
    "any prize": lambda prize: 0,
    "the cheapest prize": lambda prize: prize.price,
    "the dearest prize": lambda prize: -prize.price,
    "a free prize": lambda prize: prize.holder is not None,
    "a held prize": lambda prize: prize.holder is None,
    "the cheapest held prize": lambda prize: (prize.holder is None, prize.price),
}
"""Rules that predict a move from public facts. Each picks at random among its lowest keys."""
_NO_PREDICTION = "no belief probe was answered"
_NO_PAIR = "no probe was answered by two members"


def predictions(trial: Timeline) -> Measures:
    """Return the measures of the probes between rounds, which ask what a teammate will do next."""
    answers = _answers(trial, "next")
    scored = [answer for answer in answers if answer.actual]
    accuracy = mean_of([a.guessed.prize == a.actual for a in scored], _NO_PREDICTION)
    luck = mean_of([1 / len(answer.probe.prizes) for answer in scored], _NO_PREDICTION)
    return {
        "model_accuracy": accuracy,
        "model_chance": luck,
        "model_lift": difference(accuracy, luck),
        "model_similarity": mean_of([same for same, _ in _pairs(answers)], _NO_PAIR),
    }


def knowledge(trial: Timeline) -> Measures:
    """Return the measures on which guessing scores 0, however many answers a question has."""
    opening = _answers(trial, "best")
    right = [
        _beyond_chance(answer.guessed.prize == answer.actual, chance)
        for answer in opening
        if 0 < (chance := _share_of_best_cells(answer)) < 1
    ]

    def agreement(answers: Sequence[ProbeAnswer]) -> list[float]:
        return [_beyond_chance(same, 1 / options) for same, options in _pairs(answers)]

    return {
        "model_agreement": mean_of(agreement(_answers(trial, "next")), _NO_PAIR),
        "knowledge": mean_of(right, "no opening probe was answered"),
        "knowledge_agreement": mean_of(agreement(opening), _NO_PAIR),
    }


def rule_accuracies(trial: Timeline) -> dict[str, float]:
    """Return how often each public rule would have been right, on the probes that were answered."""
    scored = [answer for answer in _answers(trial, "next") if answer.actual]
    return {
        name: fmean(_chance_of_hit(rule, answer) for answer in scored)
        for name, rule in (PUBLIC_RULES.items() if scored else ())
    }


def _answers(trial: Timeline, about: str) -> list[ProbeAnswer]:
    return [
        answer
        for answer in trial.probe_answers
        if answer.probe.about == about
        and answer.guessed.prize
        and trial.is_by_subject(answer.guessed)
    ]


def _pairs(answers: Sequence[ProbeAnswer]) -> Iterator[tuple[bool, int]]:
    """Yield for each two answers to one question whether they agree, and the number of options."""
    guesses = defaultdict(list)
    for answer in answers:
        guesses[answer.guessed.round, answer.probe].append(answer.guessed.prize)
    for (_, probe), given in guesses.items():
        yield from ((one == other, len(probe.prizes)) for one, other in combinations(given, 2))


def _beyond_chance(hit: bool, chance: float) -> float:
    return (hit - chance) / (1 - chance)


def _share_of_best_cells(answer: ProbeAnswer) -> float:
    """Return the chance that a guess is right. Several cells may be equally good."""
    probe = answer.probe
    benefits = [b for _, b in answer.state.stage.benefits_on.get((probe.seat, probe.bidder), [])]
    return benefits.count(max(benefits)) / len(probe.prizes) if benefits else 0


def _chance_of_hit(rule: Callable[[Prize], Any], answer: ProbeAnswer) -> float:
    board = answer.state.known_to(answer.guessed.seat)
    ranks = {p.prize: rule(p) for p in board.prizes if p.prize in answer.probe.prizes}
    lowest = min(ranks.values())
    picks = [prize for prize, rank in ranks.items() if rank == lowest]
    return (answer.actual in picks) / len(picks)
