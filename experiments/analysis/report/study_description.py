"""A study's design, rules and procedure in words, as a methods section gives them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from auction_core.game.setup import Talk
from auction_core.scenarios import SHORTLIST
from experiments.analysis.report.wording import counted, short
from experiments.studies.changes import After
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

_CARRIED = {"bid": "the bid alone", "best": "the best profit", "both": "both profits"}
_SCORE = "the team's score from 0 (careless play) to 100 (the optimum)"
_TAUGHT = {
    "rules": "the rules alone",
    "reason": "the rules and why to bid more than the minimum",
    "formula": "the rules and the algorithm's bid",
}
_AID = {"none": "no aid", "profits": "their profits", "suggest": "a suggested move"}


def about_design(study: Study, factors: Mapping[str, Iterable[str]], simulated: bool) -> str:
    each, within = partial(_each, study), study.within
    how = {True: "within teams, in counterbalanced order", False: "between teams, in random blocks"}
    design = "".join(
        f"The factor {factor} ({', '.join(levels)}) varied {how[factor in within]}. "
        for factor, levels in factors.items()
    )
    return (
        f"{'Simulated teams' if simulated else 'Teams'} solved "
        f"{each(lambda t: '{}×{}'.format(*t.shape))} assignment problems by the distributed "
        f"auction of Park, An, Pattipati and Kleinman. {design}The structure was "
        f"{each(lambda t: t.structure.kind)}, and the direction "
        f"{each(lambda t: t.structure.direction)}. A team had "
        f"{each(lambda t: counted(len(t.structure.seats), 'seat'))}, "
        f"{'all' if simulated else each(lambda t: len(t.people))} "
        f"{'held by agents' if simulated else 'of them for people'}. It played "
        f"{each(lambda t: counted(t.file.game.trials, 'trial'))}"
        f"{' in each treatment' * bool(within)}, after "
        f"{each(lambda t: counted(t.file.game.practice_trials, 'practice trial'))} as a team. "
        f"The cells of each seat, with any coordinator last, numbered {each(_cells)}. "
        f"Benefits came from {each(_benefits)}."
    )


def about_rules(study: Study) -> str:
    each = partial(_each, study)
    return (
        f"Bids were shared over {each(lambda t: t.parts.board.description)}, and offers carried "
        f"{each(lambda t: _CARRIED[t.settings.offers_carry])}. Bidding was "
        f"{each(lambda t: t.parts.timing.description)}, with a minimum raise of "
        f"{each(lambda t: t.settings.epsilon)} and {each(_deadline)}. The rules gave "
        f"{each(lambda t: t.parts.allocation.description)}. A trial ended with a complete "
        f"assignment, or after {each(_limit)}. Players were "
        f"shown {each(_aid)}, and chat was "
        f"{each(lambda t: 'on' if t.settings.chat else 'off')}. Besides bidding, a trial had "
        f"{each(_phases)}."
        + f" The changes were: {each(_changes)}."
        * any(t.mission for t in study.treatments)
    )


def about_matrices(study: Study, by_block: bool, common: bool) -> str:
    """`common` is whether all treatments had the same matrices."""
    if all(treatment.problem for treatment in study.treatments):
        return "Later trials had its rows and columns shuffled. "
    each = partial(_each, study)
    careless = ""
    if any(treatment.screen.naive_loss for treatment in study.treatments):
        share = each(lambda t: f"{t.screen.naive_loss:.0%}")
        careless = f"bidding the minimum for the best free prize lost at least {share}, "
    shared = (
        "Each block, which had one team of every between-team treatment, got its own matrices"
        if by_block
        else "All teams of a session met the same matrices in the same order"
    )
    if not common:
        shared += ", except where their treatments differed in benefits or size"
    if any(treatment.mission for treatment in study.treatments):
        shared += ". Ideal play ended each later stage within half the round limit"
    if all(treatment.file.game.packages for treatment in study.treatments):
        rounds = each(lambda t: "{} to {}".format(*t.screen.rounds))
        return f"The draws were screened: {careless}ideal play ended in {rounds} rounds. {shared}. "
    return (
        "The draws were screened: in each direction used, ideal play reached the optimum in "
        f"{each(lambda t: '{} to {}'.format(*t.screen.rounds))} rounds, {careless}the optimum was "
        f"unique, and first choices alone did not reach it. Of {SHORTLIST} that passed, the one "
        f"that best spread turns over the seats was used. {shared}. "
    )


def about_agents(study: Study, simulated: bool) -> str:
    each, treatments = partial(_each, study), study.treatments
    were = f"were {each(_agents)}, and took a median of {each(_pace)} for a move."
    if simulated:
        return f"Agents {were}"
    shown = each(lambda t: "disclosed" if t.agents.disclosed else "concealed")
    if any(len(t.people) < len(t.structure.seats) for t in treatments):
        return f"Agents {were} Which seats they held was {shown}."
    return f"Agents were used only to stand in for anyone absent, which was {shown}. They {were}"


def about_procedure(study: Study) -> str:
    each, file = partial(_each, study), study.file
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


def _each(study: Study, describe: Callable[[Treatment], object]) -> str:
    """Describe a setting's values. If one factor accounts for them, name the levels of each."""
    having: dict[str, list[Treatment]] = defaultdict(list)
    for treatment in study.treatments:
        having[str(describe(treatment))].append(treatment)
    for factor in study.treatments[0].levels if len(having) > 1 else ():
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
    played = {
        "noisy": noisy,
        "model": f"a language model, with {agents.stand_in.kind} as its fallback",
    }
    seats = ", ".join(map(str, treatment.file.agents.model_seats))
    where = f" (a model in seat {seats} only, and the fallback or the script elsewhere)"
    return played.get(agents.kind, agents.kind) + _talk(agents.talk) + where * bool(seats)


def _talk(talk: Talk | None) -> str:
    if not talk:
        return ""
    by = "a script" if talk.by == "scripted" else "a language model"
    reasons = "with reasons" if talk.explains else "without reasons"
    return f", talking by {by} (revealing {talk.reveals}, {reasons})"


def _aid(treatment: Treatment) -> str:
    aid, accuracy = treatment.settings.aid, treatment.file.game.advice_accuracy
    if aid != "suggest" or accuracy is None:
        return _AID[aid]
    return f"{_AID[aid]} that was right with a chance of {accuracy:.0%}"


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


def _changes(treatment: Treatment) -> str:
    told = []
    for change in treatment.file.changes:
        when = "with the one before" if change.with_previous else "on completion"
        if isinstance(after := change.after, After):
            when = f"after {after.rounds} rounds" if after.rounds else f"after {after.seconds:g} s"
        details = [
            when,
            *filter(None, [change.structure]),
            *[f"{change.repeat} times"] * (change.repeat > 1),
        ]
        details += [counted(len(change.tasks) or change.count, "task")] * (
            change.kind == "new-tasks"
        )
        told.append(f"{change.kind} ({', '.join(details)})")
    restart = ", each from zero prices" * (treatment.file.game.after_change == "restart")
    return ", ".join(told) + restart if told else "none"


def _phases(treatment: Treatment) -> str:
    return " and ".join(phase.description for phase in treatment.parts.phases) or "no other phase"
