"""Putting the report together, as one file that needs nothing else."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from auction_core.delays import duration
from experiments.analysis.analysing import Analysis
from experiments.analysis.comparisons import TEAM
from experiments.analysis.inference import mean_interval
from experiments.analysis.report import figures, prose
from experiments.analysis.report.drawing import inline, save_for_print
from experiments.studies.measures import label

REPORT = "report.html"
_STANDINGS = {
    "finished": "finished",
    "seated": "in a team, but had not finished",
    "waiting": "in the lobby",
    "preparing": "did not get as far as the lobby",
    "quiz": "sent home: failed the quiz",
    "timeout": "sent home: no team in time",
    "full": "sent home: no seat left",
    "ended": "sent home: the session ended",
    "removed": "removed by the experimenter",
}
_DELAYS = (
    "seconds",
    "offer_seconds",
    "revision_seconds",
    "waiting_seconds",
    "speedup",
    "efficiency",
)


def write_report(analysis: Analysis, folder: Path) -> list[str]:
    """Returns the names of the report and its figures."""
    drawn = {
        "convergence": figures.convergence(analysis),
        "convergence-in-time": figures.convergence_in_time(analysis),
        "outcomes": figures.outcomes(analysis),
        "effects": figures.effects(analysis),
        "learning": figures.over_trials(analysis, figures.LEARNING),
        "cohesion": figures.over_trials(analysis, figures.cohesion_measures(analysis)),
        "awareness": figures.awareness(analysis),
        "displacement": figures.displacement(analysis),
        "people-and-agents": figures.people_and_agents(analysis),
        "predicted-delays": figures.predicted_delays(analysis),
    }
    names, shown = [REPORT], dict[str, tuple[int, Markup]]()
    for name, figure in drawn.items():
        for stale in (folder / "figures").glob(f"{name}.*"):
            stale.unlink()
        if figure:
            names += save_for_print(figure, folder, f"figures/{name}")
            shown[name] = len(shown) + 1, Markup(inline(folder / "figures" / f"{name}.svg"))
    pages = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    pages.filters |= {"number": prose.number, "p": prose.p_value, "label": label}
    pages.filters |= {"short": figures.short, "duration": duration}
    page = pages.get_template("report.html.jinja").render(figures=shown, **_contents(analysis))
    (folder / REPORT).write_text(page, encoding="utf-8")
    return names


def _contents(analysis: Analysis) -> dict[str, Any]:
    trials, comparisons, trends = analysis.included, analysis.comparisons, analysis.learning
    primary = analysis.study.file.analysis.primary
    return {
        "analysis": analysis,
        "findings": list(prose.findings(analysis)),
        "caveats": list(prose.caveats(analysis)),
        "methods": list(prose.methods(analysis)),
        "people": [
            (_STANDINGS[key], count) for key, count in analysis.measured.people.most_common()
        ],
        "exclusions": analysis.trials["excluded"].value_counts().to_dict(),
        "treatments": list(_treatments(analysis)),
        "delays": [name for name in _DELAYS if trials[name].notna().any()],
        "primary": comparisons[comparisons["role"] == "primary"].to_dict("records"),
        "exploratory": comparisons[comparisons["role"] != "primary"].to_dict("records"),
        "trends": sorted(
            trends[trends["measure"].isin(primary)].to_dict("records"),
            key=lambda row: (
                primary.index(row["measure"]),
                analysis.treatments.index(row["treatment"]),
            ),
        ),
        "scales": analysis.scales.frame().to_dict("records"),
        "occupants": list(_occupants(analysis.measured.seats.frame())),
        "lacking": _lacking(analysis),
    }


def _treatments(analysis: Analysis) -> Iterator[dict[str, Any]]:
    for name in analysis.treatments:
        own = analysis.included[analysis.included["treatment"] == name]
        means = own.groupby(TEAM)[["rounds_to_optimum", *_DELAYS]].mean()
        yield {
            "name": name,
            "teams": len(means),
            "trials": len(own),
            "ended": own["ended"].value_counts(normalize=True).to_dict(),
            "means": {m: mean_interval(means[m].dropna().to_numpy(float)) for m in means},
        }


def _occupants(seats: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for actor, own in seats.groupby("actor"):
        yield {
            "name": "People" if actor == "human" else "Agents",
            "count": len(own),
            "moves": int(own["moves"].sum()),
            "perfect": int(own["perfect"].sum()),
            "precision": own["precision"].dropna().median(),
        }


def _lacking(analysis: Analysis) -> dict[str, str]:
    """The measures of cohesion that no trial gives, each with the usual reason."""
    rows, reasons = set(analysis.included.index), defaultdict[str, Counter[str]](Counter)
    for row, measure, reason in analysis.measured.trials.missing:
        reasons[measure][reason] += row in rows
    never = (m for m in figures.COHESION if rows and reasons[m].total() == len(rows))
    return {measure: reasons[measure].most_common(1)[0][0] for measure in never}
