"""What the report says of the chat, and of language models."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from experiments.analysis.analysing import Analysis
from experiments.analysis.factors import TEAM
from experiments.analysis.report.wording import short
from experiments.studies.schema import Agents

WRITERS = {
    "human": "People",
    "scripted": "Scripted agents",
    "model": "Models",
    "agent": "Outside agents",
}


def chat_rows(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """Yield for each treatment and kind of writer how much it wrote, when, and whom it answered."""
    trials, messages = analysis.included, analysis.measured.messages.frame()
    for treatment in analysis.treatments:
        played = trials.loc[trials["treatment"] == treatment, "trial"]
        for writer, own in messages[messages["trial"].isin(played)].groupby("writer"):
            thirds, _ = np.histogram(own["share_of_trial"], bins=3, range=(0, 1))
            answered = own["answers_writer"].value_counts()
            yield {
                "treatment": treatment,
                "who": WRITERS[str(writer)],
                "per_trial": len(own) / len(played),
                "thirds": " / ".join(f"{count / len(own):.0%}" for count in thirds),
                "answers": "; ".join(
                    f"{WRITERS[str(to)].lower()} {n / len(own):.0%}" for to, n in answered.items()
                ),
            }


def fallback_share(analysis: Analysis, treatment: str) -> float:
    """Return the mean over teams of the share of a model's moves that its fallback made."""
    own = analysis.included[analysis.included["treatment"] == treatment]
    return float(own.groupby(TEAM)["fallback_share"].mean().mean())


def about_fallbacks(analysis: Analysis) -> Iterator[str]:
    shares = {name: fallback_share(analysis, name) for name in analysis.treatments}
    named = len(analysis.treatments) > 1
    told = [
        f"{share:.0%}" + f" ({short(name)})" * named for name, share in shares.items() if share >= 0
    ]
    if told:
        yield (
            f"Of the moves meant for a language model, the fallback agent made {', '.join(told)}. "
            "The teams' results include those moves, and the model's own measures do not."
        )


def about_models(analysis: Analysis) -> str:
    """Return the methods' sentence on the models that were called, which may be empty."""
    uses = dict.fromkeys(
        _described(model, version, treatment.file.agents)
        for name, treatment in analysis.planned.items()
        for model, version in sorted(analysis.measured.models[name])
    )
    return f" The language models called were: {'; '.join(uses)}." if uses else ""


def _described(model: str, version: str, agents: Agents) -> str:
    temperature = "as the server set it" if agents.temperature is None else agents.temperature
    facts = [f"temperature {temperature}", f"up to {agents.reply_tokens} tokens a reply"]
    facts += [f"prompt version {version}", *[f"persona “{agents.persona}”"] * bool(agents.persona)]
    return f"{model or 'none'} ({', '.join(facts)})"
