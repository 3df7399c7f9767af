"""The report's methods paragraphs, with the study's exact settings."""

from collections.abc import Iterator
from importlib.metadata import version

from experiments.analysis.analysing import Analysis
from experiments.analysis.report.study_description import (
    about_agents,
    about_design,
    about_matrices,
    about_procedure,
    about_rules,
)
from experiments.analysis.report.talk import about_models
from experiments.analysis.report.wording import counted
from experiments.studies.measures import label

_ERRORS = {
    "by-block": "Standard errors came from leaving out one block at a time, with their bias and "
    "degrees of freedom worked out from the design. With complete blocks, a test between teams is "
    "then the paired t test. ",
    "shared": "Teams and matrices were both treated as samples: standard errors came from leaving "
    "out one team, and one matrix, at a time. A finding had to pass with each of them and with "
    "their sum, and also a test that permutes the teams on these matrices. ",
    "own": "The tests permute the teams, and hold for the study's own matrix alone. ",
}
_LEARNING = (
    "Change over the trials is the mean of the teams' own slopes. On the primary measures it was "
    "tested as a family of its own, with Holm's correction over all treatments. "
)


def methods(analysis: Analysis) -> Iterator[str]:
    study = analysis.study
    seeds = dict.fromkeys(str(session.seed) for session in analysis.sessions.values())
    yield (
        f"{about_design(study, analysis.factors.levels, analysis.simulated)} "
        f"{about_matrices(study, analysis.sampling == 'by-block', analysis.has_common_matrices)}"
        f"{about_agents(study, analysis.simulated)}{about_models(analysis)} The "
        f"{'seeds were' if len(seeds) > 1 else 'seed was'} {', '.join(seeds)}."
    )
    yield about_rules(study)
    if not analysis.simulated:
        yield about_procedure(study)
    yield _inference(analysis)


def _inference(analysis: Analysis) -> str:
    rules, primary = analysis.study.file.analysis, analysis.study.primary
    defaults = "" if "primary" in rules.model_fields_set else " the defaults, as none was named"
    return (
        f"The primary measures were{defaults}: "
        f"{'; '.join(label(measure).lower() for measure in primary)}. "
        f"{''.join(_comparisons(analysis)) if len(analysis.comparisons) else ''}"
        f"{_LEARNING * (analysis.sampling == 'by-block' and len(analysis.learning) > 0)}"
        "Intervals are 95% t intervals, without correction for their number. That of a difference "
        "is lengthened on the side towards which the sample is skewed, and that of a bounded mean "
        "is made on the log or logit scale. All other results are exploratory. Practice and "
        "unfinished trials were excluded, as were those in which agents made more than "
        f"{rules.most_absent:.0%} of the moves meant for people. This report was made by bidboard "
        f"{version('bidboard')}."
    )


def _comparisons(analysis: Analysis) -> Iterator[str]:
    factors, is_by_block = analysis.factors, analysis.sampling == "by-block"
    yield "Each level was compared with its factor's first, by least squares on the teams' means. "
    if factors.columns(within=False):
        stratum = "block" if is_by_block else "session"
        strata = counted(analysis.observed["stratum"].nunique(), stratum)
        yield f"Between teams, the model had an effect for each of {strata}. "
    if factors.within:
        yield "Within teams, it had effects for teams and periods, and none for carry-over. "
    yield _ERRORS[analysis.sampling]
    family = analysis.primary["corrected_p_holm"].count()
    crossed = analysis.interactions["corrected_p_holm"].count()
    if family:
        yield (
            f"Holm's correction was applied over {counted(family, 'primary comparison')}"
            + f" and {counted(crossed, 'two-way interaction')} together" * bool(crossed)
            + ". "
        )
    if (analysis.comparisons["role"] == "secondary").any():
        yield (
            "The other pairs of levels were added to that family for their own correction, and "
            "count only where their factor had a primary finding on that measure. "
        )
    yield "Effect sizes are Hedges' g, with intervals from the noncentral t. "
