"""A session's use of language models: what they are told, and what they have cost so far."""

from typing import NamedTuple

from django.db.models import Avg, Count, Max, Q, Sum

from experiments.language_models.prompts import Prompter
from experiments.models import Session, StoredCall, Trial
from experiments.sessions import store


class ModelUse(NamedTuple):
    calls: int
    failed: int
    tokens: int
    budget: int
    mean_seconds: float
    most_seconds: float
    fallback_percent: int | None
    """Of the moves that models were to make. It is None until there has been one."""


def prompter_of(trial: int) -> Prompter:
    row = Trial.objects.select_related("team__session").get(pk=trial)
    if not row.team:
        raise ValueError("A guided practice has no model.")
    study, state = store.frozen_study(row.team.session), store.current(row.team.session)
    scheduled = state.teams[row.team.number].trials[row.number - 1]
    return Prompter(study, study.treatment(scheduled.treatment))


def model_use(session: Session) -> ModelUse | None:
    """Return the use so far, or None for a study without a model."""
    study = store.frozen_study(session)
    if not any(treatment.agents.uses_model for treatment in study.treatments):
        return None
    calls = StoredCall.objects.filter(trial__team__session=session).aggregate(
        calls=Count("pk"),
        failed=Count("pk", filter=Q(is_ok=False)),
        tokens=Sum("tokens", default=0),
        mean_seconds=Avg("seconds", default=0),
        most_seconds=Max("seconds", default=0),
    )
    trials = Trial.objects.filter(team__session=session)
    own, replaced = trials.aggregate(
        a=Sum("model_moves", default=0), b=Sum("fallbacks", default=0)
    ).values()
    percent = round(100 * replaced / (own + replaced)) if own + replaced else None
    return ModelUse(**calls, budget=study.file.agents.token_budget, fallback_percent=percent)
