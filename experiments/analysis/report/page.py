"""Putting the report together, as one file that needs nothing else."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib import rc_context
from matplotlib.figure import Figure

from auction_core.delays import duration
from experiments.analysis.analysing import Analysis
from experiments.analysis.estimates import Result
from experiments.analysis.factors import TEAM
from experiments.analysis.human_delays import cost_interval
from experiments.analysis.measures.talk import ANSWER_SECONDS
from experiments.analysis.report import checks, curves, figures, findings, missions, talk, wording
from experiments.analysis.report.drawing import inline, save_for_print
from experiments.analysis.report.fonts import Fonts, fonts_for
from experiments.analysis.report.methods import methods
from experiments.studies.measures import COMPARED, label

REPORT = "report.html"
_STATUS_LABELS = {
    "finished": "finished",
    "seated": "in a team, but had not finished",
    "waiting": "in the lobby",
    "preparing": "did not get as far as the lobby",
    "quiz": "sent home: failed the quiz",
    "attention": "sent home: failed an attention check",
    "timeout": "sent home: no team in time",
    "full": "sent home: no seat left",
    "ended": "sent home: the session ended",
    "removed": "removed by the experimenter",
}
_UNKNOWN = Result(math.nan, 0)
_PARTS = ("offer_seconds", "revision_seconds")
_DELAYS = ("seconds", *_PARTS, "waiting_seconds", "speedup", "efficiency")


def write_report(analysis: Analysis, folder: Path) -> list[str]:
    """Write the report and its figures, and return their names."""
    names, shown = [REPORT], dict[str, tuple[int, Markup]]()
    with rc_context({"font.family": _fonts(analysis).families}):
        for name, figure in _figures(analysis).items():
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


def warnings(analysis: Analysis) -> Iterator[str]:
    """Yield the warnings that the report lists under its checks."""
    yield from checks.caveats(analysis)
    if lacking := _fonts(analysis).lacking:
        yield (
            f"No font on this computer has the characters {lacking[:20]}, so the figures may show "
            "boxes in their place. Install a font that has them, such as Noto, and analyse again."
        )


def _fonts(analysis: Analysis) -> Fonts:
    return fonts_for([*analysis.planned, *analysis.measures])


def _figures(analysis: Analysis) -> dict[str, Figure | None]:
    """Return the figures by name, in the order of the page."""
    summarised, scales = findings.summarised(analysis), figures.scales(analysis)
    return {
        "differences": figures.differences(analysis, summarised),
        "outcomes": figures.outcomes(analysis, summarised),
        "learning": figures.over_trials(analysis, _followed(analysis)),
        "mission": missions.mission(analysis),
        "convergence": curves.convergence(analysis),
        "convergence-in-time": curves.convergence_in_time(analysis),
        "effects": figures.effects(analysis),
        "surveys": figures.outcomes(analysis, scales),
        "surveys-over-trials": figures.over_trials(analysis, scales),
        "cohesion": figures.over_trials(analysis, figures.COHESION),
        "awareness": curves.awareness(analysis),
        "displacement": figures.displacement(analysis),
        "people-and-agents": figures.people_and_agents(analysis),
        "predicted-delays": figures.predicted_delays(analysis),
    }


def _followed(analysis: Analysis) -> list[str]:
    """Return the measures that the figure of learning follows over the trials."""
    return [*dict.fromkeys([*findings.summarised(analysis), *figures.LEARNING])][:8]


def _contents(analysis: Analysis) -> dict[str, Any]:
    trials, comparisons, trends = analysis.included, analysis.comparisons, analysis.learning
    split = trials["revision_seconds"].any()
    summarised = findings.summarised(analysis)
    return {
        "analysis": analysis,
        "sample": findings.sample(analysis) if len(trials) else "",
        "answer": list(findings.answer(analysis)),
        "learning": list(findings.learning(analysis)),
        "surveys": list(findings.surveys(analysis)),
        "caveats": list(warnings(analysis)),
        "methods": list(methods(analysis)),
        "people": [
            (_STATUS_LABELS[key], count) for key, count in analysis.measured.people.most_common()
        ],
        "traits": list(analysis.measured.demographics.traits()),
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
            trends[trends["measure"].isin(summarised)].to_dict("records"),
            key=lambda row: (
                summarised.index(row["measure"]),
                analysis.treatments.index(row["treatment"]),
            ),
        ),
        "scales": analysis.scales.frame().to_dict("records"),
        "agreement": _agreement(analysis),
        "occupants": list(_occupants(analysis)),
        "stages": list(missions.stage_means(analysis)),
        "chat": list(talk.chat_rows(analysis)),
        "answer_seconds": ANSWER_SECONDS,
        "costs": list(_costs(analysis)),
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
            "means": {m: analysis.mean(name, m) or _UNKNOWN for m in measures},
        }


def _agreement(analysis: Analysis) -> dict[tuple[str, str], dict[str, float]]:
    """Return for each survey and scale the means over teams of the two indices of agreement."""
    teams = analysis.measured.team_scales.frame()
    return {
        (str(survey), str(scale)): {name: own[name].mean() for name in ("r_wg", "r_wg_j")}
        for (survey, scale), own in teams.groupby(["survey", "scale"])
    }


def _occupants(analysis: Analysis) -> Iterator[dict[str, Any]]:
    for (treatment, who), own in analysis.occupants.items():
        yield {
            "treatment": treatment,
            "who": who,
            "count": len(own),
            "fallbacks": talk.fallback_share(analysis, treatment) if who == "Models" else None,
            "moves": int(own["moves"].sum()),
            "without_choice": int((own["choices"] == 0).sum()),
            "always_best": int(own.loc[own["choices"] > 0, "always_best"].sum()),
            "fitted": int(own["precision"].count()),
            "precision": own["precision"].dropna().median(),
        }


def _costs(analysis: Analysis) -> Iterator[str]:
    """Describe each cost that was fitted to response times, with its interval."""
    units = {"message": "for each move", "cell": "for each cell", "offer": "for each offer weighed"}
    for name, unit in units.items() if analysis.costs else ():
        if (cost := getattr(analysis.costs, name)).source != "measured":
            continue
        refitted = [getattr(costs, name).seconds for costs in analysis.refitted_costs]
        low, high = cost_interval(cost.seconds, refitted)
        if math.isnan(low):
            yield f"{duration(cost.seconds)} {unit} (too few teams for an interval)"
        elif low:
            limits = f"{duration(low)} to {duration(high)}"
            yield f"{duration(cost.seconds)} {unit} (95% interval: {limits})"
        else:
            yield f"no time that could be detected {unit} (95% interval: up to {duration(high)})"


def _not_shown(analysis: Analysis, measures: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Yield each measure that has no panel, with its only value or the reason why it has none."""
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
