"""The measures on which treatments are compared, with the words that the report uses for them."""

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
}
SURVEY = "survey_"
"""Begins the measure that a survey's scale gives."""


def scale_measure(survey: str, scale: str) -> str:
    return f"{SURVEY}{survey}_{scale}".replace("-", "_")


def label(measure: str) -> str:
    words = measure.removeprefix(SURVEY).split("_")
    return COMPARED.get(measure) or f"Survey: {' '.join(dict.fromkeys(words))}"
