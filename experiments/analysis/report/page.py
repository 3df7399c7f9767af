"""Putting the report together, as one file that needs nothing else."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from auction_core.delays import duration
from experiments.analysis.analysing import Analysis
from experiments.analysis.comparisons import TEAM
from experiments.analysis.inference import mean_interval
from experiments.analysis.report import curves, figures, prose, wording
from experiments.analysis.report.drawing import inline, save_for_print
from experiments.analysis.report.methods import methods
from experiments.studies.measures import COMPARED, label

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
_PARTS = ("offer_seconds", "revision_seconds")
_DELAYS = ("seconds", *_PARTS, "waiting_seconds", "speedup", "efficiency")


def write_report(analysis: Analysis, folder: Path) -> list[str]:
    """Returns the names of the report and its figures."""
    drawn = {
        "convergence": curves.convergence(analysis),
        "convergence-in-time": curves.convergence_in_time(analysis),
        "outcomes": figures.outcomes(analysis),
        "effects": figures.effects(analysis),
        "learning": figures.over_trials(analysis, figures.LEARNING),
        "cohesion": figures.over_trials(analysis, figures.cohesion_measures(analysis)),
        "awareness": curves.awareness(analysis),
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
    pages.filters |= {"number": wording.number, "two": wording.two_places, "p": wording.p_value}
    pages.filters |= {"label": label, "short": wording.short, "duration": duration}
    pages.globals |= {"interval": wording.interval, "counted": wording.counted}
    pages.globals["contrast"] = wording.contrast
    page = pages.get_template("report.html.jinja").render(figures=shown, **_contents(analysis))
    (folder / REPORT).write_text(page, encoding="utf-8")
    return names


def _contents(analysis: Analysis) -> dict[str, Any]:
    trials, comparisons, trends = analysis.included, analysis.comparisons, analysis.learning
    primary, split = analysis.study.file.analysis.primary, trials["revision_seconds"].any()
    return {
        "analysis": analysis,
        "findings": list(prose.findings(analysis)),
        "caveats": list(prose.caveats(analysis)),
        "methods": list(methods(analysis)),
        "people": [
            (_STANDINGS[key], count) for key, count in analysis.measured.people.most_common()
        ],
        "exclusions": analysis.trials["excluded"].value_counts().to_dict(),
        "treatments": list(_treatments(analysis)),
        "delays": [
            name for name in _DELAYS if trials[name].notna().any() and (name not in _PARTS or split)
        ],
        "primary": analysis.primary.to_dict("records"),
        "secondary": comparisons[comparisons["role"] == "secondary"].to_dict("records"),
        "interactions": analysis.interactions.to_dict("records"),
        "exploratory": comparisons[comparisons["role"] == "exploratory"].to_dict("records"),
        "patchy": {
            m: n for m in COMPARED if m in trials and 0 < (n := trials[m].count()) < len(trials)
        },
        "trends": sorted(
            trends[trends["measure"].isin(primary)].to_dict("records"),
            key=lambda row: (
                primary.index(row["measure"]),
                analysis.treatments.index(row["treatment"]),
            ),
        ),
        "scales": analysis.scales.frame().to_dict("records"),
        "occupants": list(_occupants(analysis)),
        "most_contrasts": figures.MOST_CONTRASTS,
        "not_in_learning": dict(_not_shown(analysis, figures.LEARNING)),
        "not_in_cohesion": dict(_not_shown(analysis, figures.COHESION)),
    }


def _treatments(analysis: Analysis) -> Iterator[dict[str, Any]]:
    for name in analysis.treatments:
        own = analysis.included[analysis.included["treatment"] == name]
        measures = ("gap", "rounds_to_optimum", *_DELAYS)
        yield {
            "name": name,
            "teams": len(own.groupby(TEAM)),
            "trials": len(own),
            "ended": own["ended"].value_counts(normalize=True).to_dict(),
            "means": {m: mean_interval(analysis.team_means(name, m)) for m in measures},
        }


def _occupants(analysis: Analysis) -> Iterator[dict[str, Any]]:
    for (treatment, who), own in analysis.occupants.items():
        yield {
            "treatment": treatment,
            "who": who,
            "count": len(own),
            "moves": int(own["moves"].sum()),
            "perfect": int(own["perfect"].sum()),
            "precision": own["precision"].dropna().median(),
        }


def _not_shown(analysis: Analysis, measures: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The measures over trials that have no panel: their one value, or why there is none."""
    trials, reasons = analysis.included, defaultdict[str, Counter[str]](Counter)
    rows = set(trials.index)
    for row, measure, reason in analysis.measured.trials.missing:
        reasons[measure][reason] += row in rows
    for measure in measures if rows else ():
        values = trials[measure].dropna().unique()
        if len(values) == 1:
            yield measure, f"only ever {wording.number(values[0], measure)}"
        elif not len(values):
            yield measure, reasons[measure].most_common(1)[0][0]
