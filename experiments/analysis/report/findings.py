"""The sentences that answer the study's question.

A sentence states an effect only for a row whose `finding` is 1. For any other, it says how large an
effect is still possible, or why nothing can be said.
"""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from experiments.analysis.analysing import Analysis
from experiments.analysis.estimates import OWN_MATRIX
from experiments.analysis.factors import TEAM, LevelPair
from experiments.analysis.inference import ALPHA
from experiments.analysis.report.talk import about_fallbacks
from experiments.analysis.report.wording import (
    amount,
    counted,
    higher_or_lower,
    interval,
    number,
    p_value,
    short,
)
from experiments.studies.comparability import WITHOUT_BASELINE
from experiments.studies.confounds import confounds
from experiments.studies.measures import OF_SPEED, SURVEY, label

TableRecord = Mapping[Hashable, Any]
_MUCH_LONGER = 1.5


def sample(analysis: Analysis) -> str:
    trials = analysis.included
    teams = trials.groupby(TEAM)
    kind = "simulated team" if analysis.simulated else "team"
    said = (
        f"{counted(len(teams), kind)} played {counted(len(trials), 'analysed trial')}, and "
        f"{(trials['ended'] == 'optimal').mean():.0%} of those ended at the optimum."
    )
    if trials["gap"].notna().any():
        said += f" The mean gap to the optimum was {number(teams['gap'].mean().mean(), 'gap')}."
    return " ".join([said, *about_fallbacks(analysis)])


def answer(analysis: Analysis) -> Iterator[str]:
    """Yield the sentences of the report's first screen."""
    if analysis.included.empty:
        yield "No trial can be analysed, so nothing can be concluded."
        return
    if len(analysis.included.groupby(TEAM)) == 1:
        yield "There is one team, so nothing can be concluded about other teams or treatments."
    elif len(analysis.planned) == 1:
        yield "The study has one treatment, so nothing is compared."
        yield from _means(analysis, summarised(analysis))
        yield from learning(analysis)
    else:
        yield from _differences(analysis)
        yield from _interactions(analysis)
        yield from _time_taken(analysis)
        if found := list(analysis.comparisons.query("finding == 1")["factor"].unique()):
            yield from confounds(analysis.study.treatments, found)


def summarised(analysis: Analysis) -> list[str]:
    """Return the primary measures that the first screen reports. A speed brings the gap with it."""
    measures = [measure for measure in analysis.study.primary if measure not in WITHOUT_BASELINE]
    return [*dict.fromkeys([*measures, *(_gap_for(m) for m in measures if m in OF_SPEED)])]


def _gap_for(speed: str) -> str:
    return "recovery_gap" if speed.startswith("recovery") else "gap"


def learning(analysis: Analysis) -> Iterator[str]:
    """Yield what can be said of change over the trials, on the primary measures."""
    table = analysis.learning
    table = table[(table["role"] == "primary") & table["measure"].isin(summarised(analysis))]
    if table.empty:
        return
    if analysis.sampling != "by-block":
        yield (
            "All teams met the same matrices in the same order. A change over the trials may come "
            "from those matrices, so the study cannot show whether teams learn."
        )
        return
    for row in table[table["finding"] == 1].to_dict("records"):
        measure, where = row["measure"], _in_treatment(analysis, row["treatment"])
        said = (
            f"{label(measure)} {'rose' if row['slope'] > 0 else 'fell'} by "
            f"{amount(row['slope'], measure)} with each trial{where} "
            f"{_evidence(row['ci_low'], row['ci_high'], row['p_holm'], measure)}."
        )
        gap = analysis.estimates.slope("gap", analysis.planned[row["treatment"]].levels)
        if measure in OF_SPEED and gap:
            said += (
                f" Read it beside the gap's change: {number(100 * gap.estimate)} percentage points."
            )
        yield said
    for measure, rows in table[table["finding"] == 0].groupby("measure", sort=False):
        name = label(str(measure))
        where = (
            " in the other treatments" if len(rows) < (table["measure"] == measure).sum() else ""
        )
        if rows["ci_low"].isna().any():
            why = rows["note"].dropna().iloc[0]
            yield f"{name}: a change over the trials{where} cannot be ruled out, because {why}."
        else:
            widest = max(rows.to_dict("records"), key=lambda r: max(-r["ci_low"], r["ci_high"]))
            yield (
                f"{name}: no change over the trials was established{where}. The 95% interval that "
                f"reaches furthest is{_in_treatment(analysis, widest['treatment'])}, for each "
                f"trial, {_range(widest['ci_low'], widest['ci_high'], str(measure))}."
            )


def surveys(analysis: Analysis) -> Iterator[str]:
    """Describe each survey scale. Differences are stated only on the first screen."""
    return _means(
        analysis, [measure for measure in analysis.measures if measure.startswith(SURVEY)]
    )


def _means(analysis: Analysis, measures: Sequence[str]) -> Iterator[str]:
    for measure in measures:
        parts = []
        for treatment in analysis.treatments:
            if mean := analysis.mean(treatment, measure):
                limits = interval(mean.ci_low, mean.ci_high, measure)
                around = "" if mean.note else f" (95% interval: {limits})"
                where = _in_treatment(analysis, treatment)
                parts.append(f"{number(mean.estimate, measure)}{where}{around}")
        if parts:
            matrix = " on the study's own matrix" * (analysis.sampling == "own")
            yield f"{label(measure)} had a mean{matrix} of {'; '.join(parts)}."


def _differences(analysis: Analysis) -> Iterator[str]:
    table, measures = analysis.comparisons, summarised(analysis)
    stated = table[table["measure"].isin(measures) & (table["role"] != "exploratory")]
    if stated.empty:
        yield "No primary measure can be compared at two levels of a factor."
    elif lacking := [
        m for m in analysis.study.primary if m in set(measures) - set(stated["measure"])
    ]:
        names = "; ".join(label(measure).lower() for measure in lacking)
        yield f"These primary measures are not known at two levels of a factor: {names}."
    for row in stated[stated["finding"] == 1].to_dict("records"):
        yield f"{label(row['measure'])} was {_effect(row)}.{_gap_beside(analysis, row)}"
    rest = stated[(stated["finding"] == 0) & (stated["role"] == "primary")]
    for _, rows in rest.groupby(["measure", "factor"], sort=False):
        yield from _unproven(analysis, rows.to_dict("records"))


def _effect(row: TableRecord, prefix: str = "") -> str:
    factor, level, reference = (row[prefix + key] for key in ("factor", "level", "reference"))
    limits = row["corrected_ci_low"], row["corrected_ci_high"]
    p_holm = max(row["p_holm"], row["corrected_p_holm"])
    return (
        f"{higher_or_lower(row['corrected_estimate'], row['measure'])} with {factor} = {level} "
        f"than with {reference} {_evidence(*limits, p_holm, row['measure'])}"
    )


def _evidence(low: float, high: float, p_holm: float, measure: str) -> str:
    """Format a finding's interval and p-value.

    The ends have one sign, so they are given as sizes.
    """
    least, most = (amount(end, measure) for end in sorted((abs(low), abs(high))))
    return (
        f"(95% interval: {least.split()[0]} to {most}; Holm's p "
        f"{'= ' * (p_holm >= 0.001)}{p_value(p_holm)})"
    )


def _unproven(analysis: Analysis, rows: Sequence[TableRecord]) -> Iterator[str]:
    """Describe the comparisons of one factor's levels on one measure that are not findings."""
    name, factor, reference = label(rows[0]["measure"]), rows[0]["factor"], rows[0]["reference"]
    tested = [row for row in rows if not math.isnan(row["corrected_ci_low"])]
    if tested:
        limits = "; ".join(
            f"with {row['level']}, "
            + _range(row["corrected_ci_low"], row["corrected_ci_high"], row["measure"])
            for row in tested
        )
        yield (
            f"{name}: no difference from {factor} = {reference} was established. By the 95% "
            f"interval it could be, {limits}.{_gap_beside(analysis, *tested)}"
        )
    untested = [row for row in rows if math.isnan(row["corrected_ci_low"])]
    for row in (row for row in untested if row["p_holm"] < ALPHA and _lacks_only_matrices(row)):
        these = "this matrix" if _matrices(analysis) == 1 else "these matrices"
        difference = higher_or_lower(row["estimate"], row["measure"])
        yield (
            f"On {these} alone, {name.lower()} was {difference}"
            f" with {factor} = {row['level']} than with {reference}. That is no general finding: "
            f"other matrices may give another result.{_gap_beside(analysis, row)}"
        )
    rest = [row for row in untested if not (row["p_holm"] < ALPHA and _lacks_only_matrices(row))]
    for note in dict.fromkeys(row["note"] for row in rest):
        levels = " or ".join(row["level"] for row in rest if row["note"] == note)
        why = str(note).removeprefix("not compared, because ")
        yield (
            f"{name}: no conclusion can be drawn about {factor} = {levels} against {reference}, "
            f"because {why}."
        )


def _range(low: float, high: float, measure: str) -> str:
    """Format the interval of a result that is not a finding."""
    ends = f"from {higher_or_lower(low, measure)} to {higher_or_lower(high, measure)}"
    return ends + " (not significant after the correction for several tests)" * (low * high > 0)


def _lacks_only_matrices(row: TableRecord) -> bool:
    """Whether all that keeps the row from a test is that there are too few matrices."""
    return row["note"] in (OWN_MATRIX, "there are too few matrices")


def _matrices(analysis: Analysis) -> int:
    if analysis.sampling == "own":
        return len({treatment.problem for treatment in analysis.planned.values()})
    return int(analysis.observed["puzzle"].nunique())


def _gap_beside(analysis: Analysis, *rows: TableRecord) -> str:
    """Return a sentence on the gap, to go with a result on speed.

    Careless play is quick, so speed means nothing without the gap. A gap that is primary has
    sentences of its own, so it is repeated only beside a finding.
    """
    measure = _gap_for(rows[0]["measure"])
    has_own = measure in analysis.study.primary and not rows[0]["finding"]
    if rows[0]["measure"] not in OF_SPEED or has_own:
        return ""
    gaps = []
    for row in rows:
        keys = [(row["factor"], row["level"], row["reference"])]
        keys += (
            [(row["by_factor"], row["by_level"], row["by_reference"])] if "by_factor" in row else []
        )
        if gap := analysis.estimates.difference(measure, *(LevelPair(*key) for key in keys)):
            points = [100 * value for value in (gap.estimate, gap.ci_low, gap.ci_high)]
            limits = "" if gap.note else f" (95% interval: {interval(points[1], points[2])})"
            named = f" with {row['level']}" * (len(rows) > 1)
            gaps.append(f"{number(points[0])}{named}{limits}")
    if not gaps:
        return ""
    return f" Read it beside the difference in the gap, in percentage points: {'; '.join(gaps)}."


def _interactions(analysis: Analysis) -> Iterator[str]:
    table = analysis.interactions
    table = table[table["measure"].isin(summarised(analysis))]
    for row in table[table["finding"] == 1].to_dict("records"):
        yield (
            f"{label(row['measure'])}: the effect of {row['factor']} ({row['level']} − "
            f"{row['reference']}) was {_effect(row, 'by_')}. So these factors interact, and each "
            f"one's main effect is an average of effects that differ.{_gap_beside(analysis, row)}"
        )
    if len(table) and not table["finding"].any():
        yield "No interaction was established. The table below shows how large one could be."


def _time_taken(analysis: Analysis) -> Iterator[str]:
    """Describe the treatments' times if they differ much, since a better result may be slower."""
    found = set(analysis.comparisons.query("finding == 1")["measure"])
    means = {t: mean.estimate for t in analysis.treatments if (mean := analysis.mean(t, "seconds"))}
    is_uneven = max(means.values(), default=0) > _MUCH_LONGER * min(means.values(), default=0)
    if found - set(OF_SPEED) and "seconds" not in analysis.study.primary and is_uneven:
        times = "; ".join(f"{number(mean)} with {short(name)}" for name, mean in means.items())
        yield f"As a description, and not a finding: a trial's mean seconds of play were {times}."


def _in_treatment(analysis: Analysis, treatment: str) -> str:
    return f" with {short(treatment)}" if len(analysis.planned) > 1 else ""
