"""The report's methods paragraphs, with the study's exact settings."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version

from auction_core.scenarios import SHORTLIST
from experiments.analysis.analysing import Analysis
from experiments.analysis.report.wording import counted, short
from experiments.studies.measures import label
from experiments.studies.treatments import Treatment

_CARRIED = {"bid": "the bid alone", "best": "the best profit", "both": "both profits"}
_SCORE = "the team's score from 0 (careless play) to 100 (the optimum)"
_TAUGHT = {
    "rules": "the rules alone",
    "reason": "the rules and why to bid more than the minimum",
    "formula": "the rules and the algorithm's bid",
}
_AID = {"none": "no aid", "profits": "their profits", "suggest": "a suggested move"}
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
    each = partial(_each, analysis)
    how = {True: "within teams, in counterbalanced order", False: "between teams, in random blocks"}
    within, seeds = (
        analysis.study.within,
        dict.fromkeys(str(s.seed) for s in analysis.sessions.values()),
    )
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
        f"The cells of each seat, with any coordinator last, numbered {each(_cells)}. "
        f"Benefits came from {each(_benefits)}. {_about_matrices(analysis)}"
        f"{_about_agents(analysis)} The "
        f"{'seeds were' if len(seeds) > 1 else 'seed was'} {', '.join(seeds)}."
    )
    yield (
        f"Bids were shared over {each(lambda t: t.parts.board.description)}, and offers carried "
        f"{each(lambda t: _CARRIED[t.settings.offers_carry])}. Bidding was "
        f"{each(lambda t: t.parts.timing.description)}, with a minimum raise of "
        f"{each(lambda t: t.settings.epsilon)} and {each(_deadline)}. The rules gave "
        f"{each(lambda t: t.parts.allocation.description)}. A trial ended with a complete "
        f"assignment, or after {each(_limit)}. Players were "
        f"shown {each(lambda t: _AID[t.settings.aid])}, and chat was "
        f"{each(lambda t: 'on' if t.settings.chat else 'off')}. Besides bidding, a trial had "
        f"{each(_phases)}."
    )
    if not analysis.simulated:
        yield _procedure(analysis)
    yield _inference(analysis)


def _about_matrices(analysis: Analysis) -> str:
    if all(treatment.problem for treatment in analysis.study.treatments):
        return "Later trials had its rows and columns shuffled. "
    each = partial(_each, analysis)
    careless = ""
    if any(treatment.screen.naive_loss for treatment in analysis.study.treatments):
        share = each(lambda t: f"{t.screen.naive_loss:.0%}")
        careless = f"bidding the minimum for the best free prize lost at least {share}, "
    shared = (
        "Each block, which had one team of every between-team treatment, got its own matrices"
        if analysis.sampling == "by-block"
        else "All teams of a session met the same matrices in the same order"
    )
    if not analysis.has_common_matrices:
        shared += ", except where their treatments differed in benefits or size"
    return (
        "The draws were screened: in each direction used, ideal play reached the optimum in "
        f"{each(lambda t: '{} to {}'.format(*t.screen.rounds))} rounds, {careless}the optimum was "
        f"unique, and first choices alone did not reach it. Of {SHORTLIST} that passed, the one "
        f"that best spread turns over the seats was used. {shared}. "
    )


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
    surveys = "; ".join(f"{survey.name} ({survey.moment})" for survey in file.surveys)
    return f"Before play, each person got {each(_preparation)}. Pay was {each(_pay)}. " + (
        f"The surveys were: {surveys}." if surveys else "There was no survey."
    )


def _preparation(treatment: Treatment) -> str:
    pages, quiz = treatment.file.pages, treatment.file.quiz
    failing = {"release": "sent them home", "continue": "let them go on"}[quiz.on_failure]
    given = {
        "a consent page": pages.consent,
        f"instructions that taught {_TAUGHT[pages.strategy]}": pages.instructions is True,
        "the study's own instructions": isinstance(pages.instructions, str),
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
    team = "the team's value" if pay.basis == "value" else _SCORE
    shares = {team: pay.team_weight, own: 1 - pay.team_weight}
    points = " plus ".join(f"{float(share):g} × {of}" for of, share in shares.items() if share)
    cap = f", up to {pay.cap}" if pay.cap else ""
    return f"{fee} and {pay.per_point} a point{cap}, a trial's points being {points}"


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


def _each(analysis: Analysis, describe: Callable[[Treatment], object]) -> str:
    """Describe a setting's values. If one factor accounts for them, name the levels of each."""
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


def _cells(treatment: Treatment) -> str:
    structure = treatment.structure
    return " + ".join(str(len(structure.cells_of[seat])) for seat in structure.seats)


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


def _deadline(treatment: Treatment) -> str:
    unit = "turn" if treatment.parts.timing.has_own_deadlines else "phase"
    seconds = treatment.file.game.deadline
    return f"{seconds:g} s for a {unit}" if seconds else "no deadline"


def _limit(treatment: Treatment) -> str:
    settings, seconds = treatment.settings, treatment.file.game.time_limit
    rounds = counted(settings.round_limit, treatment.parts.timing.unit)
    return f"{rounds} or {seconds:g} s" if seconds else rounds


def _phases(treatment: Treatment) -> str:
    return " and ".join(phase.description for phase in treatment.parts.phases) or "no other phase"
