"""What the report says in words: what can be concluded, what cannot, and the methods."""

from collections.abc import Callable, Iterator
from importlib.metadata import version

from experiments.analysis.analysing import Analysis
from experiments.analysis.comparisons import TEAM
from experiments.analysis.inference import ALPHA, MOST_ENUMERATED
from experiments.studies.measures import label
from experiments.studies.treatments import Treatment

_CARRIED = {"bid": "the bid alone", "best": "the best profit", "both": "both profits"}


def number(value: float, measure: str = "") -> str:
    """To three digits, with a true minus sign. The gap is in per cent, as in the figures."""
    if measure == "gap" and value == value:
        return f"{number(100 * value)}%"
    if value != value:
        return "–"
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 6) + 0:.3g}"
    return (f"{value:.6f}".rstrip("0") if "e" in text else text).replace("-", "−")


def p_value(value: float) -> str:
    return "–" if value != value else "< 0.001" if value < 0.001 else f"{value:.3f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def findings(analysis: Analysis) -> Iterator[str]:
    trials, primary = analysis.included, analysis.comparisons.query("role == 'primary'")
    if trials.empty:
        return
    yield (
        f"{counted(len(trials.groupby(TEAM)), 'team')} played "
        f"{counted(len(trials), 'analysed trial')}, and "
        f"{(trials['ended'] == 'optimal').mean():.0%} of those ended at the optimum."
    )
    if trials["gap"].notna().any():
        yield f"The mean gap to the optimum was {trials.groupby(TEAM)['gap'].mean().mean():.1%}."
    shown = primary[primary["p_holm"] < ALPHA].to_dict("records")
    for row in shown:
        yield (
            f"{label(row['measure'])} was {number(abs(row['estimate']), row['measure'])} "
            f"{'higher' if row['estimate'] > 0 else 'lower'} with {row['factor']} = "
            f"{row['level']} than with {row['reference']} (95% interval of the difference "
            f"{number(row['ci_low'], row['measure'])} to "
            f"{number(row['ci_high'], row['measure'])}; Holm's p "
            f"{'= ' * (row['p_holm'] >= 0.001)}{p_value(row['p_holm'])})."
        )
    if len(shown) < len(primary):
        yield (
            f"No {'other ' * bool(shown)}primary comparison is significant after Holm's "
            "correction. That does not show that there is no effect: see the intervals."
        )


def caveats(analysis: Analysis) -> Iterator[str]:
    trials, primary = analysis.included, analysis.comparisons.query("role == 'primary'")
    if analysis.simulated:
        yield "All teams are simulated. Nothing here is evidence about people."
    unfinished = analysis.trials["excluded"].isin(["still running", "stopped by the experimenter"])
    if count := int(unfinished.sum()):
        yield (
            f"{counted(count, 'trial')} had begun but not been played out, and so count for "
            "nothing here. If the slower teams are the ones missing, the results look better "
            "than they are."
        )
    if trials.empty:
        yield "No trial can be analysed, so nothing can be concluded."
        return
    teams = trials.groupby("treatment").apply(lambda own: len(own.groupby(TEAM)))
    if len(trials.groupby(TEAM)) == 1:
        yield (
            "There is one team. The report describes it, but can give no interval or test, and "
            "nothing can be concluded about other teams or about treatments."
        )
        return
    if len(analysis.study.treatments) == 1:
        yield "The study has one treatment, so nothing is compared."
    elif primary.empty:
        yield "No primary measure is known at two levels of a factor, so nothing is compared."
    elif (least := primary["smallest_p"].min() * len(primary)) >= ALPHA:
        yield (
            "There are too few teams for any result to be significant: whatever they had done, the "
            f"smallest p-value after Holm's correction would be {min(least, 1):.2f}."
        )
    if (teams == 1).any():
        lone = counted(int((teams == 1).sum()), "treatment")
        yield f"Only one team played in {lone}, which gives no interval."
    if lacking := [t.name for t in analysis.study.treatments if t.name not in analysis.treatments]:
        yield f"No trial is analysed in: {'; '.join(lacking)}."
    if cut := int((trials["excess_rounds"].isna()).sum()):
        yield (
            f"{counted(cut, 'analysed trial')} ran out of time or stalled. The gap includes them; "
            "rounds and bids beyond ideal play do not."
        )
    if len({study.source.text for study in analysis.studies.values()}) > 1:
        yield "The sessions' study files differ. The methods below are the first one's."


def methods(analysis: Analysis) -> Iterator[str]:
    """Where treatments differ, each of their values is given."""
    study, rules = analysis.study, analysis.study.file.analysis
    treatments = study.treatments

    def each(describe: Callable[[Treatment], object]) -> str:
        return " or ".join(dict.fromkeys(str(describe(treatment)) for treatment in treatments))

    how = {True: "within teams, in counterbalanced order", False: "between teams, in random blocks"}
    design = "".join(
        f"The factor {factor} ({', '.join(levels)}) varied {how[factor in study.within]}. "
        for factor, levels in analysis.factors.levels.items()
    )
    yield (
        f"{'Simulated teams' if analysis.simulated else 'Teams'} of "
        f"{each(lambda t: len(t.structure.seats))} seats "
        f"({'none' if analysis.simulated else each(lambda t: len(t.people))} meant for people) "
        f"solved {each(lambda t: '{}×{}'.format(*t.shape))} assignment problems by the "
        "distributed auction of Park, An, Pattipati and Kleinman, in the "
        f"{each(lambda t: t.structure.kind)} structure. {design}Each team played "
        f"{each(lambda t: t.file.game.trials)} trials{' in each treatment' * bool(study.within)}, "
        f"after {each(lambda t: t.file.game.practice_trials)} for practice. The minimum raise was "
        f"{each(lambda t: t.settings.epsilon)}, a trial had at most "
        f"{each(lambda t: t.settings.round_limit)} rounds, and the deadline for a phase was "
        f"{each(_deadline)}. Agents were {each(_agents)}. The seed was "
        f"{' and '.join(dict.fromkeys(map(str, analysis.seeds.values())))}."
    )
    yield (
        f"The network was {each(lambda t: t.settings.network)}, the timing "
        f"{each(lambda t: t.settings.timing)}, and the finish "
        f"{each(lambda t: t.settings.finish)}. Offers carried "
        f"{each(lambda t: _CARRIED[t.settings.offers_carry])}. The aid was "
        f"{each(lambda t: t.settings.aid)}, and chat was "
        f"{each(lambda t: 'on' if t.settings.chat else 'off')}."
    )
    yield (
        "The team is the unit of analysis. Intervals are 95% t intervals on team means. Each "
        "level was compared with its factor's first, by a two-sided test that permutes the "
        "factor over teams within the other factors' levels, or within teams for a within-team "
        f"factor (exactly, up to {MOST_ENUMERATED:,} arrangements). Effect sizes are Hedges' g. "
        f"The primary measures were {' and '.join(rules.primary)}; Holm's correction applies to "
        f"their {counted(int((analysis.comparisons['role'] == 'primary').sum()), 'comparison')}, "
        "and all others are exploratory. Practice and unfinished trials were excluded, as were "
        f"those in which agents made more than {rules.most_absent:.0%} of the moves meant for "
        f"people. This report was made by bidboard {version('bidboard')}."
    )


def _deadline(treatment: Treatment) -> str:
    return f"{seconds:g} s" if (seconds := treatment.file.game.deadline) else "none"


def _agents(treatment: Treatment) -> str:
    agents = treatment.agents
    if treatment.fitted:
        kind = f"fitted to people ({treatment.file.agents.file})"
    else:
        kind = (
            f"noisy (λ = {agents.precision:g}, scatter {agents.scatter:g})"
            if agents.kind == "noisy"
            else agents.kind
        )
    return kind if agents.disclosed else f"{kind} and undisclosed"
