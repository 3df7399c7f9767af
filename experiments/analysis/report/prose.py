"""What the report says can be concluded, and what cannot."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import pandas as pd

from experiments.analysis.analysing import Analysis
from experiments.analysis.comparisons import TEAM
from experiments.analysis.exclusions import RUNNING, STOPPED
from experiments.analysis.inference import ALPHA
from experiments.analysis.report.wording import counted, interval, number, p_value, short
from experiments.records.columns import factor_column
from experiments.studies.measures import COMPARED, label

_UNEVEN = 0.2
"""How far a level's share may differ between pooled sessions before that is pointed out."""


def findings(analysis: Analysis) -> Iterator[str]:
    trials, primary = analysis.included, analysis.primary
    if trials.empty:
        return
    teams = trials.groupby(TEAM)
    yield (
        f"{counted(len(teams), 'team')} played {counted(len(trials), 'analysed trial')}, and "
        f"{(trials['ended'] == 'optimal').mean():.0%} of those ended at the optimum."
    )
    if trials["gap"].notna().any():
        yield f"The mean gap to the optimum was {number(teams['gap'].mean().mean(), 'gap')}."
    shown = primary[primary["p_holm"] < ALPHA].to_dict("records")
    for row in shown:
        yield f"{label(row['measure'])} was {_difference(row)}."
    if len(shown) < len(primary) and len(teams) > 1:
        yield (
            f"No {'other ' * bool(shown)}primary comparison is significant after Holm's "
            "correction. That does not show that there is no effect"
            + (": see the intervals." if primary["ci_low"].notna().any() else ".")
        )
    for row in analysis.interactions.query(f"p_holm < {ALPHA}").to_dict("records"):
        yield (
            f"{label(row['measure'])}: the effect of {row['factor']} ({row['level']} − "
            f"{row['reference']}) was {_difference(row, 'by_')}. So these factors interact, and "
            "each one's main effect is an average of effects that differ."
        )


def caveats(analysis: Analysis) -> Iterator[str]:
    trials = analysis.included
    if analysis.simulated:
        yield "All teams are simulated. Nothing here is evidence about people."
    if count := int(analysis.trials["excluded"].isin([RUNNING, STOPPED]).sum()):
        yield (
            f"The analysis leaves out {counted(count, 'trial')} that had begun but not been played "
            "out. If the slower teams are the ones missing, the results look better than they are."
        )
    if trials.empty:
        yield "No trial can be analysed, so nothing can be concluded."
        return
    if len(trials.groupby(TEAM)) == 1:
        yield (
            "There is one team. The report describes it, but can give no interval or test, and "
            "nothing can be concluded about other teams or about treatments."
        )
    else:
        yield from _about_the_design(analysis)
    yield from _about_the_measures(analysis)
    if len({study.source.text for study in analysis.studies.values()}) > 1:
        yield "The sessions' study files differ. The methods below are the first one's."


def _difference(row: Mapping[Hashable, Any], prefix: str = "") -> str:
    factor, level, reference = (row[prefix + key] for key in ("factor", "level", "reference"))
    size = number(abs(row["estimate"]), row["measure"]).replace("%", " percentage points")
    return (
        f"{size} {'higher' if row['estimate'] > 0 else 'lower'} with {factor} = {level} than with "
        f"{reference} (95% interval of the difference: "
        f"{interval(row['ci_low'], row['ci_high'], row['measure'])}; Holm's p "
        f"{'= ' * (row['p_holm'] >= 0.001)}{p_value(row['p_holm'])})"
    )


def _about_the_design(analysis: Analysis) -> Iterator[str]:
    trials, primary, treatments = analysis.included, analysis.primary, analysis.study.treatments
    if len(treatments) == 1:
        yield "The study has one treatment, so nothing is compared."
    elif primary.empty:
        yield "No primary measure can be compared at two levels of a factor."
    elif (least := primary["smallest_p"].min() * len(primary)) >= ALPHA:
        # Other pairs of levels, and interactions, have other limits.
        pairs = analysis.comparisons[analysis.comparisons["role"] != "exploratory"]
        further = any(
            (family["smallest_p"].fillna(0) * len(family) < ALPHA).any()
            for family in (pairs, analysis.interactions.dropna(subset="p_value"))
        )
        yield (
            f"There are too few teams for any {'primary comparison' if further else 'result'} to "
            "be significant: whatever they had done, the smallest p-value after Holm's correction "
            f"would be {min(least, 1):.2f}."
        )
    teams = trials.drop_duplicates(["treatment", *TEAM])["treatment"].value_counts()
    if lone := int((teams == 1).sum()):
        yield (
            f"{counted(lone, 'treatment')} had only one team{' each' * (lone > 1)}, which gives no "
            "interval."
        )
    if lacking := [short(t.name) for t in treatments if t.name not in analysis.treatments]:
        yield f"No trial is analysed in: {'; '.join(lacking)}."
    for factor in analysis.factors.levels:
        column = factor_column(factor)
        met = trials.drop_duplicates([*TEAM, column])
        shares = pd.crosstab(met["session"], met[column], normalize="index")
        if (shares.max() - shares.min()).max() > _UNEVEN:
            yield (
                f"The sessions had the levels of {factor} in different shares. The tests take no "
                "account of sessions, so its effect is mixed with whatever else differed between "
                "them, such as their people or their matrices."
            )
    for factor in analysis.factors.within:
        places = trials.groupby(factor_column(factor))["counted"].mean()
        if places.max() - places.min() > 1e-9:
            yield (
                f"The order of {factor} is not balanced: on average {places.idxmax()} came "
                f"{number(places.max() - places.min())} trials later than {places.idxmin()}. Its "
                "effect is mixed with those of practice and of the matrices."
            )


def _about_the_measures(analysis: Analysis) -> Iterator[str]:
    trials, observed = analysis.included, analysis.observed
    for measure in analysis.study.file.analysis.primary:
        if measure not in observed or observed[measure].isna().all():
            yield f"No team has a value of the primary measure {measure}."
        elif measure in COMPARED and (known := trials[measure].count()) < len(trials):
            yield (
                f"{label(measure)} is known for only {known:,} of "
                f"{counted(len(trials), 'analysed trial')}. Its results are of those alone, and "
                "are biased if the treatment decides which they are. See missing.csv."
            )
    if cut := int((trials["ended"] == "out of time").sum()):
        yield (
            f"Time or rounds ran out, or play stalled, in {counted(cut, 'analysed trial')}. Their "
            "gaps count, but their rounds and seconds are less than finishing would have taken. "
            "Unless it met the round limit, such a trial has no rounds or bids beyond ideal play."
        )
    if (trials["gap"] < 0).any():
        yield (
            "Some gaps are below 0: where benefits are negative, an incomplete assignment can be "
            "worth more than the best complete one."
        )
    if "continuous" in (timings := set(trials["timing"])):
        yield "With continuous timing, each bid counts as a round." + (
            " So rounds are not tested between the timings: compare their bids or seconds."
            * (len(timings) > 1)
        )
