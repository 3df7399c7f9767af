"""Which measures mean the same in two treatments, and so may be compared between them."""

from collections.abc import Iterable

from auction_core.game.variants import parts_for
from experiments.studies.treatments import Treatment

IN_ROUNDS = ("rounds", "excess_rounds", "rounds_to_optimum", "recovery_rounds")
"""With continuous timing these measures count bids, so two timings cannot be compared on them."""
_SHAPED_BY_THE_GAME = {
    "conflict": "excess_conflict",
    "reciprocity": "excess_reciprocity",
    "participation_gini": "excess_participation_gini",
    "churn": "excess_churn",
    "regret": "gap",
    "reliance_before": None,
    "reliance_after": None,
    "awareness": None,
    "burstiness": None,
    "tempo_alignment": None,
    "model_excess": "knowledge",
    "model_agreement": None,
}
"""The rules alone make these measures differ between games, even for ideal or random players.

Each key maps to the measure to use instead, if there is one.
"""
_OF_THE_SCALE = ("gap", "recovery_gap", "regret", "overbid")
"""These measures depend on the size of the benefits. Adding 500 to each one shrinks the gap."""
_OF_CONTESTS = ("excess_conflict", "excess_reciprocity")
WITHOUT_BASELINE = {
    "model_accuracy": "model_excess",
    "model_lift": "model_excess",
    "model_similarity": "knowledge",
    "model_agreement": "knowledge",
    "knowledge_agreement": "knowledge",
}
"""Players who know nothing of each other can score highly on these measures.

So they give no finding. Each key maps to the measure to use instead.
"""


def why_not_comparable(measure: str, treatments: Iterable[Treatment]) -> str | None:
    """Return the reason why a measure cannot be compared between these treatments, or None."""
    treatments = list(treatments)
    if measure in IN_ROUNDS and len({t.parts.timing.unit for t in treatments}) > 1:
        return "with continuous timing each bid counts as a round; use excess_bids or seconds"
    if measure in _OF_THE_SCALE and len(set(map(_scale_of, treatments))) > 1:
        return "it depends on the size of the benefits, which differs by design; use attainment"
    if len(set(map(_game_of, treatments))) < 2:
        return None
    if measure in _SHAPED_BY_THE_GAME or measure in WITHOUT_BASELINE:
        better = _SHAPED_BY_THE_GAME.get(measure) or ("knowledge" * (measure in WITHOUT_BASELINE))
        reason = "the rules alone make it differ between these treatments"
        return f"{reason}; use {better}" if better else reason
    if measure in _OF_CONTESTS and not all(map(_has_contests, treatments)):
        return "in one of these treatments two seats can never want the same thing"
    return None


def _game_of(treatment: Treatment) -> object:
    """Return all that affects ideal play. Horizontal forward and vertical reverse are one game."""
    settings = treatment.settings
    parts = tuple(part.description for part in parts_for(settings.without_probes()).all)
    return (
        treatment.structure.lines,
        settings.epsilon,
        settings.offers_carry,
        parts,
        treatment.file.changes,
    )


def _scale_of(treatment: Treatment) -> object:
    """Return the setting from which the benefits come."""
    game = treatment.file.game
    return game.matrix or game.scenario or game.benefits, game.packages


def _has_contests(treatment: Treatment) -> bool:
    return any(len(set(owners)) > 1 for owners in zip(*treatment.structure.lines, strict=True))
