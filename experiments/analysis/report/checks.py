"""What limits the report's conclusions: the design, the sample and the measures."""

from collections.abc import Iterator

import pandas as pd

from experiments.analysis.analysing import Analysis
from experiments.analysis.exclusions import RUNNING, STOPPED
from experiments.analysis.factors import TEAM
from experiments.analysis.inference import ALPHA
from experiments.analysis.report.wording import counted, number, short
from experiments.export.columns import factor_column
from experiments.studies.comparability import WITHOUT_BASELINE
from experiments.studies.confounds import confounds
from experiments.studies.measures import COMPARED, label

_UNEVEN = 0.2
"""How far a level's share may differ between pooled sessions before that is pointed out."""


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
        yield from _about_the_matrices(analysis)
        yield from confounds(analysis.study.treatments)
    yield from _about_the_measures(analysis)
    if len({study.source.text for study in analysis.studies.values()}) > 1:
        yield "The sessions' study files differ. The methods below are the first one's."


def _about_the_matrices(analysis: Analysis) -> Iterator[str]:
    trials = analysis.observed.dropna(subset="treatment")
    if analysis.sampling != "own" and not analysis.has_common_matrices:
        yield "Treatments that differ in their benefits or their size had different matrices."
    if analysis.sampling == "own":
        yield (
            "The study brought its own matrix. Every result is about that matrix alone, so the "
            "report states no general finding."
        )
    elif analysis.sampling == "shared":
        yield (
            f"The teams shared their matrices, of which there were {trials['puzzle'].nunique()}. "
            "A finding must hold for other matrices too, and more teams do not help with that. "
            'The next study will show more with matrices = "by-block".'
        )
    else:
        teams = trials.drop_duplicates(TEAM).groupby("stratum").size()
        if count := int((teams < len(analysis.study.arms)).sum()):
            yield (
                f"{count} of {counted(len(teams), 'block')} lacked a treatment. Treatments are "
                "compared within blocks, so a team that is alone in its block adds nothing to that."
            )
        if len(teams) > trials["block"].nunique():
            yield (
                "Some sessions repeated the matrices of earlier ones, because they had the same "
                "seed and did not go on from them. Teams with the same matrices count as one block."
            )


def _about_the_design(analysis: Analysis) -> Iterator[str]:
    trials, primary, treatments = analysis.included, analysis.primary, analysis.study.treatments
    if (least := primary["smallest_p"].min() * len(primary)) >= ALPHA:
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
        if (shares.max() - shares.min()).max() > _UNEVEN and analysis.sampling != "by-block":
            yield (
                f"The sessions had the levels of {factor} in different shares. Levels are compared "
                "within sessions, and a session with a single level counts as one observation."
            )
    for factor in analysis.factors.within:
        places = trials.groupby(factor_column(factor))["counted"].mean()
        if places.max() - places.min() > 1e-9:
            yield (
                f"The order of {factor} is not balanced: on average {places.idxmax()} came "
                f"{number(places.max() - places.min())} trials later than {places.idxmin()}. The "
                "tests take the period out, but the means and figures do not."
            )


def _about_the_measures(analysis: Analysis) -> Iterator[str]:
    trials, observed = analysis.included, analysis.observed
    for measure in analysis.study.primary:
        if measure not in observed or observed[measure].isna().all():
            yield f"No team has a value of the primary measure {measure}."
        elif better := WITHOUT_BASELINE.get(measure):
            yield (
                f"The primary measure {measure} can be high without any knowledge of teammates, so "
                f"it gives no finding. Use {better}."
            )
        elif measure in COMPARED and (known := trials[measure].count()) < len(trials):
            yield (
                f"{label(measure)} is known for only {known:,} of "
                f"{counted(len(trials), 'analysed trial')}. Its results are of those alone. "
                "Treatments that lack it in different shares are not compared. See missing.csv."
            )
    if cut := int((trials["ended"] == "out of time").sum()):
        yield (
            f"Time or rounds ran out, or play stalled, in {counted(cut, 'analysed trial')}. Their "
            "gaps count, but their rounds and seconds are less than finishing would have taken. "
            "Unless it met the round limit, such a trial has no rounds or bids beyond ideal play."
        )
    if inattentive := analysis.measured.inattentive:
        yield (
            f"The survey answers of {counted(inattentive, 'participant')} are left out, because of "
            "a failed attention check. Their trials are analysed."
        )
    if late := analysis.measured.late_surveys:
        yield (
            f"{counted(late, 'survey')} came in late, after the team had gone on or the person had "
            "been sent home. They are analysed with the rest, and marked in the export."
        )
    if (trials["gap"] < 0).any():
        yield (
            "Some gaps are below 0: where benefits are negative, an incomplete assignment can be "
            "worth more than the best complete one."
        )
    timings = {analysis.planned[name].parts.timing.unit for name in analysis.treatments}
    if "bid" in timings:
        yield "With continuous timing, each bid counts as a round." + (
            " So rounds are not tested between the timings: compare their bids or seconds."
            * (len(timings) > 1)
        )
