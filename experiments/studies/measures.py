"""The measures on which treatments are compared, with the words that the report uses for them."""

import math

COMPARED = {
    "gap": "Gap to the optimum",
    "attainment": "Attainment",
    "optimal_pairs": "Share of optimal pairs",
    "rounds": "Rounds",
    "excess_rounds": "Rounds beyond ideal play",
    "excess_bids": "Bids beyond ideal play",
    "rounds_to_optimum": "Rounds to the optimum",
    "seconds_to_optimum": "Seconds to the optimum",
    "churn": "Displacements per award",
    "seconds": "Seconds of play",
    "offer_seconds": "Seconds offering",
    "revision_seconds": "Seconds revising",
    "waiting_seconds": "Seconds waiting",
    "speedup": "Speedup",
    "efficiency": "Efficiency",
    "regret": "Regret per move",
    "overbid": "Overbid per bid",
    "response_ms": "Response time, ms",
    "conflict": "Conflict",
    "excess_conflict": "Conflict beyond ideal play",
    "reciprocity": "Reciprocity",
    "participation_gini": "Inequality of moves",
    "chat_gini": "Inequality of chat",
    "tempo_alignment": "Tempo alignment",
    "burstiness": "Burstiness",
    "awareness": "Shared awareness",
    "releases": "Prizes released",
    "model_accuracy": "Accuracy of beliefs",
    "model_lift": "Beliefs' accuracy beyond chance",
    "model_similarity": "Similarity of beliefs",
    "excess_churn": "Displacements beyond ideal play",
    "excess_reciprocity": "Reciprocity beyond ideal play",
    "excess_participation_gini": "Inequality of moves beyond ideal play",
    "model_excess": "Predictions beyond the best public rule",
    "model_agreement": "Similarity of predictions beyond chance",
    "knowledge": "Knowledge of teammates' cells",
    "knowledge_agreement": "Similarity of that knowledge",
    "recovery_gap": "Gap after a change, beyond ideal play",
    "recovery_rounds": "Rounds to recover, beyond ideal play",
    "recovery_seconds": "Seconds to recover, beyond ideal play",
    "disturbance": "Share of old pairs given up needlessly",
    "reliance_before": "Reliance on an agent before it fails",
    "reliance_after": "Reliance on an agent after it fails",
    "reliance_change": "Change in reliance when an agent fails",
    "follows_good_advice": "Following of good advice",
    "follows_bad_advice": "Following of bad advice",
    "following_after_error": "Change in following after bad advice",
}
OF_A_MISSION = ("recovery_gap", "recovery_rounds")
"""The primary measures of a study in which every treatment has changes, unless it names others."""
GAPS = ("gap", "recovery_gap")
"""These measures are shares of the optimum, and are reported in per cent."""
OF_SPEED = (
    *("rounds", "excess_rounds", "excess_bids", "rounds_to_optimum", "seconds_to_optimum"),
    *("seconds", "offer_seconds", "revision_seconds", "waiting_seconds", "response_ms"),
    *("speedup", "efficiency", "recovery_rounds", "recovery_seconds"),
)
"""These measures are never reported without the gap, because careless play is also quick."""
_SHARES = (
    *("gap", "optimal_pairs", "churn", "conflict", "reciprocity", "participation_gini"),
    *("chat_gini", "awareness", "model_accuracy", "model_similarity", "disturbance"),
    *("follows_good_advice", "follows_bad_advice"),
)
_AMOUNTS = (
    *(name for name in OF_SPEED if not name.startswith(("excess", "recovery"))),
    "regret",
    "releases",
)
BOUNDS = dict.fromkeys(_SHARES, (0.0, 1.0)) | dict.fromkeys(_AMOUNTS, (0.0, math.inf))
"""The lowest and highest possible value of a measure. Negative benefits leave the gap unbounded."""
SURVEY = "survey_"
"""The prefix of every measure that comes from a survey's scale."""


def scale_measure(survey: str, scale: str) -> str:
    return f"{SURVEY}{survey}_{scale}".replace("-", "_")


def label(measure: str) -> str:
    words = measure.removeprefix(SURVEY).split("_")
    return COMPARED.get(measure) or f"Survey: {' '.join(dict.fromkeys(words))}"
