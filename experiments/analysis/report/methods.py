"""The report's methods paragraphs, with the study's exact settings."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version

from experiments.analysis.analysing import Analysis
from experiments.analysis.inference import MOST_ENUMERATED
from experiments.analysis.report.wording import counted, short
from experiments.studies.measures import label
from experiments.studies.surveys import Survey
from experiments.studies.treatments import Treatment

_CARRIED = {"bid": "the bid alone", "best": "the best profit", "both": "both profits"}
_TIMING = {"rounds": "in rounds", "continuous": "continuous"}
_FINISH = {"automatic": "a complete assignment", "consensus": "consensus"}
_AID = {"none": "no aid", "profits": "their profits", "suggest": "a suggested move"}


def methods(analysis: Analysis) -> Iterator[str]:
    each = partial(_each, analysis)
    how = {True: "within teams, in counterbalanced order", False: "between teams, in random blocks"}
    within, seeds = analysis.study.within, dict.fromkeys(map(str, analysis.seeds.values()))
    design = "".join(
        f"The factor {factor} ({', '.join(levels)}) varied {how[factor in within]}. "
        for factor, levels in analysis.factors.levels.items()
    )
    yield (
        f"{'Simulated teams' if analysis.simulated else 'Teams'} solved "
        f"{each(lambda t: '{}×{}'.format(*t.shape))} assignment problems by the distributed "
        f"auction of Park, An, Pattipati and Kleinman. {design}The structure was "
        f"{each(lambda t: t.structure.kind)}, and the direction "
        f"{each(lambda t: t.structure.direction)}. A team had "
        f"{each(lambda t: counted(len(t.structure.seats), 'seat'))}, "
        f"{'all' if analysis.simulated else each(lambda t: len(t.people))} "
        f"{'held by agents' if analysis.simulated else 'of them for people'}. It played "
        f"{each(lambda t: counted(t.file.game.trials, 'trial'))}"
        f"{' in each treatment' * bool(within)}, after "
        f"{each(lambda t: counted(t.file.game.practice_trials, 'practice trial'))} as a team. "
        f"Benefits came from {each(_benefits)}. {_about_agents(analysis)} The "
        f"{'seeds were' if len(seeds) > 1 else 'seed was'} {', '.join(seeds)}."
    )
    yield (
        f"Bids were shared over {each(_network)}, and offers carried "
        f"{each(lambda t: _CARRIED[t.settings.offers_carry])}. Bidding was "
        f"{each(lambda t: _TIMING[t.settings.timing])}, with a minimum raise of "
        f"{each(lambda t: t.settings.epsilon)} and {each(_deadline)}. A trial ended with "
        f"{each(lambda t: _FINISH[t.settings.finish])}, or after {each(_limit)}. Players were "
        f"shown {each(lambda t: _AID[t.settings.aid])}, and chat was "
        f"{each(lambda t: 'on' if t.settings.chat else 'off')}. Beliefs were {each(_probes)}."
    )
    if not analysis.simulated:
        yield _procedure(analysis)
    yield _inference(analysis)


def _about_agents(analysis: Analysis) -> str:
    each, treatments = partial(_each, analysis), analysis.study.treatments
    were = f"were {each(_agents)}, and took a median of {each(_pace)} for a move."
    if analysis.simulated:
        return f"Agents {were}"
    shown = each(lambda t: "disclosed" if t.agents.disclosed else "concealed")
    if any(len(t.people) < len(t.structure.seats) for t in treatments):
        return f"Agents {were} Which seats they held was {shown}."
    return f"Agents were used only to stand in for anyone absent, which was {shown}. They {were}"


def _procedure(analysis: Analysis) -> str:
    each, file = partial(_each, analysis), analysis.study.file
    surveys = "; ".join(f"{survey.name} ({_when(survey)})" for survey in file.surveys)
    return f"Before play, each person got {each(_preparation)}. Pay was {each(_pay)}. " + (
        f"The surveys were: {surveys}." if surveys else "There was no survey."
    )


def _preparation(treatment: Treatment) -> str:
    pages, quiz = treatment.file.pages, treatment.file.quiz
    failing = {"release": "sent them home", "continue": "let them go on"}[quiz.on_failure]
    given = {
        "a consent page": pages.consent,
        "instructions": pages.instructions,
        "a guided practice with agents": pages.practice is True,
        "a page on practice": isinstance(pages.practice, str),
        f"a quiz, which {failing} after {counted(quiz.attempts, 'failed attempt')}": pages.quiz,
    }
    *first, last = [page for page, shown in given.items() if shown] or ["no instructions"]
    return f"{', '.join(first)} and {last}" if first else last


def _pay(treatment: Treatment) -> str:
    pay = treatment.file.pay
    fee = f"a fee of {pay.purse.written(pay.fee)} {pay.currency}"
    if not pay.per_point:
        return fee if pay.fee else "not set in bidboard"
    own = "own benefit less prices" if pay.own == "net" else "own benefit"
    shares = {"the team's value": pay.team_weight, own: 1 - pay.team_weight}
    points = " plus ".join(f"{float(share):g} × {of}" for of, share in shares.items() if share)
    cap = f", up to {pay.cap}" if pay.cap else ""
    return f"{fee} and {pay.per_point} a point{cap}, a trial's points being {points}"


def _when(survey: Survey) -> str:
    if isinstance(survey.after, tuple):
        return f"after trial {', '.join(map(str, survey.after))}"
    return "at the end" if survey.after == "end" else "after each trial"


def _inference(analysis: Analysis) -> str:
    rules, family = analysis.study.file.analysis, len(analysis.primary)
    tests = (
        "Each level was compared with its factor's first, by a two-sided test that permutes the "
        "factor over teams within the other factors' levels, or within teams for a within-team "
        f"factor (exactly, up to {MOST_ENUMERATED:,} arrangements). Where levels had unequal "
        "numbers of teams, at least two each, the statistic permuted was Welch's t. "
        "Effect sizes are Hedges' g. The primary measures were: "
        f"{'; '.join(label(measure).lower() for measure in rules.primary)}. Holm's correction "
        f"applies to the p-values of their {counted(family, 'comparison')}, and not to the "
        f"intervals. {''.join(_further_tests(analysis))}All other comparisons are exploratory. "
    )
    return (
        "The team is the unit of analysis, and the matrices are taken as fixed. Intervals are 95% "
        f"t intervals on team means. {tests * (len(analysis.comparisons) > 0)}Practice and "
        "unfinished trials were excluded, as were those in which agents made more than "
        f"{rules.most_absent:.0%} of the moves meant for people. This report was made by bidboard "
        f"{version('bidboard')}."
    )


def _further_tests(analysis: Analysis) -> Iterator[str]:
    if others := int((analysis.comparisons["role"] == "secondary").sum()):
        yield (
            "On those measures the other pairs of levels were tested likewise, with Holm's "
            f"correction over all {len(analysis.primary) + others}. "
        )
    tested = analysis.interactions.dropna(subset="p_value")
    if len(tested):
        ways = {
            "between": "between teams by Welch's t test",
            "mixed": "between and within teams by permuting the teams' own differences",
            "within": "within teams by permuting the signs of the teams' values",
        }
        yield (
            "Two-way interactions on those measures were tested as differences of differences "
            f"({'; '.join(ways[design] for design in tested['design'].unique())}), with Holm's "
            f"correction over their {counted(len(tested), 'test')}. "
        )


def _each(analysis: Analysis, describe: Callable[[Treatment], object]) -> str:
    """A setting's values. Where one factor accounts for them, each has its levels beside it."""
    having: dict[str, list[Treatment]] = defaultdict(list)
    for treatment in analysis.study.treatments:
        having[str(describe(treatment))].append(treatment)
    for factor in analysis.study.treatments[0].levels if len(having) > 1 else ():
        levels = {
            value: dict.fromkeys(t.levels[factor] for t in own) for value, own in having.items()
        }
        if sum(map(len, levels.values())) == len(set().union(*levels.values())):
            return " or ".join(
                value
                if len(own) == 1 and next(iter(own)) in value
                else f"{value} ({', '.join(short(f'{factor}={level}') for level in own)})"
                for value, own in levels.items()
            )
    return " or ".join(having)


def _benefits(treatment: Treatment) -> str:
    game = treatment.file.game
    if game.matrix:
        return f"the matrix “{game.matrix}”"
    if treatment.story:
        return f"the scenario “{game.scenario}”"
    return "random draws between {} and {}".format(*game.benefits)


def _agents(treatment: Treatment) -> str:
    agents = treatment.agents
    if treatment.fitted:
        return f"fitted to people ({treatment.file.agents.file})"
    noisy = f"noisy with λ = {agents.precision:g} and scatter {agents.scatter:g}"
    return noisy if agents.kind == "noisy" else agents.kind


def _pace(treatment: Treatment) -> str:
    return "their fitted time" if treatment.fitted else f"{treatment.agents.pace:g} s"


def _network(treatment: Treatment) -> str:
    network = treatment.settings.network
    if not isinstance(network, str):
        return f"the links {', '.join(f'{a}–{b}' for a, b in network)}"
    return "a complete network" if network == "complete" else f"a {network}"


def _deadline(treatment: Treatment) -> str:
    unit = "turn" if treatment.settings.timing == "continuous" else "phase"
    seconds = treatment.file.game.deadline
    return f"{seconds:g} s for a {unit}" if seconds else "no deadline"


def _limit(treatment: Treatment) -> str:
    settings, seconds = treatment.settings, treatment.file.game.time_limit
    rounds = counted(settings.round_limit, "bid" if settings.timing == "continuous" else "round")
    return f"{rounds} or {seconds:g} s" if seconds else rounds


def _probes(treatment: Treatment) -> str:
    every = treatment.settings.probe_every
    return f"probed every {counted(every, 'round').removeprefix('1 ')}" if every else "not probed"
