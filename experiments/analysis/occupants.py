"""Measuring those who sat in a team's seats, over all of their trials."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from experiments.analysis.fitting import fit_agent, losses
from experiments.analysis.inference import mean_interval
from experiments.analysis.measures import decisions
from experiments.analysis.measures.precision import choices_of, precision
from experiments.analysis.sheets import Sheet
from experiments.analysis.timeline import Decision, Timeline
from experiments.analysis.values import Measures, Missing
from experiments.eventlog.session_state import TeamPlan
from experiments.studies.fitted import TRAITS

_LOSS = ("loss", "loss_low", "loss_high")
_NO_LOSS: Measures = dict.fromkeys(_LOSS, Missing("no move was made"))


class Occupant(NamedTuple):
    """A person in all of their seats and treatments, or the agent of one seat in one treatment."""

    actor: str
    participant: int | None
    seat: int | None
    treatment: str | None


def measure_occupants(
    trials: Sequence[Timeline],
    plan: TeamPlan,
    labels: Mapping[str, object],
    replays: int,
    seats: Sheet,
    agents: Sheet,
) -> None:
    """Add a row to `agents` for each occupant, and one to `seats` for each of its treatments."""
    moves: dict[Occupant, dict[str, list[Decision]]] = defaultdict(lambda: defaultdict(list))
    seating = [{s: _occupant(t, plan, s) for s in t.end.presence} for t in trials]
    first_seat: dict[tuple[Occupant, str], int] = {}
    for trial, seated in zip(trials, seating, strict=True):
        treatment = trial.log.scheduled.treatment
        for seat, occupant in seated.items():
            first_seat.setdefault((occupant, treatment), seat)
            moves[occupant][treatment] += (
                d
                for d in trial.decisions
                if d.seat == seat and d.is_choice and d.player == occupant.actor
            )
    pooled = {o: [d for each in own.values() for d in each] for o, own in moves.items()}
    fitted = {occupant: fit_agent(made) for occupant, made in pooled.items() if made}

    blame: dict[tuple[Occupant, str], list[float]] = defaultdict(list)
    for trial, seated in zip(trials, seating, strict=True):
        # Where a seat made no move of its own, the trial's agent plays it, as it did in the trial.
        team = {seat: fitted[occupant] for seat, occupant in seated.items() if occupant in fitted}
        for replay in range(replays):
            for seat, loss in losses(trial.end.setup, team, replay).items():
                blame[seated[seat], trial.log.scheduled.treatment].append(loss)

    for occupant, own in moves.items():
        who = {**labels, "participant": occupant.participant, "actor": occupant.actor}
        for treatment, made in own.items():
            where = {"treatment": treatment, "seat": first_seat[occupant, treatment]}
            blamed = _loss(blame[occupant, treatment]) if made else _NO_LOSS
            seats.add(who | where, _summary(made) | blamed | _always_best(made))
        if count := len(pooled[occupant]):
            traits = {trait: getattr(fitted[occupant], trait) for trait in TRAITS}
            agents.add(who | {"seat": occupant.seat}, {"moves": count, **traits})


def _occupant(trial: Timeline, plan: TeamPlan, seat: int) -> Occupant:
    if seat not in trial.people:
        is_models = any(d.seat == seat and d.player == "model" for d in trial.decisions)
        return Occupant(
            "model" if is_models else "agent", None, seat, trial.log.scheduled.treatment
        )
    participant = plan.participant_in(trial.log.scheduled, seat)
    return Occupant("human", participant, None if participant else seat, None)


def _summary(made: Sequence[Decision]) -> Measures:
    means = decisions.means([decisions.decision_measures(decision) for decision in made])
    return {"moves": len(made), **means, **precision(choices_of(made))}


def _always_best(made: Sequence[Decision]) -> Measures:
    """Return whether every pick was a best cell. Unlike `perfect`, it ignores an offer's second."""
    regrets = (decisions.decision_measures(decision)["regret"] for decision in made)
    known = [regret for regret in regrets if not isinstance(regret, Missing)]
    return {"always_best": int(not any(known)) if known else Missing("no cell was picked")}


def _loss(changes: Sequence[float]) -> Measures:
    lacking = Missing("it was replayed only once" if changes else "the optimum is 0")
    named = zip(_LOSS, mean_interval(changes), strict=True)
    return {name: lacking if math.isnan(number) else number for name, number in named}
