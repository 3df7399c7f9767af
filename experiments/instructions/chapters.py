"""The built-in instructions, which fit a participant's own seats and treatments."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from experiments.instructions.language import gettext as _
from experiments.instructions.language import ngettext
from experiments.instructions.wording import money, number, public_title
from experiments.studies.duties import duties_of
from experiments.studies.study import Study
from experiments.studies.texts import filled_in, to_html
from experiments.studies.treatments import Treatment

Seats = Sequence[tuple[Treatment, int]]
"""A participant's treatment and seat in each of some trials."""


class Chapter(NamedTuple):
    title: str
    always: list[str]
    sometimes: list[str]


class Instructions(NamedTuple):
    chapters: list[Chapter]
    own: list[Markup]
    """The study's own texts, which replace the chapters."""


def instructions(study: Study, seats: Seats, whole_session: bool = True) -> Instructions:
    pages = defaultdict(list)
    for treatment, _seat in seats:
        if isinstance(page := treatment.file.pages.instructions, str):
            pages[page].append(treatment)
    if pages:
        return Instructions([], [own_page(study, *each) for each in pages.items()])
    chapters = [
        _chapter(title, [list(write(*each)) for each in seats])
        for title, write in (
            (_("The task"), _task),
            (_("What you see"), _sight),
            (_("Bidding"), _bidding),
            (_("Your part"), _part),
            (_("Your pay"), _pay),
        )
    ]
    if whole_session:
        chapters.insert(-1, Chapter(_("The session"), list(_session(seats)), []))
    return Instructions([c for c in chapters if c.always or c.sometimes], [])


def own_page(study: Study, page: str, treatments: Iterable[Treatment]) -> Markup:
    return Markup(to_html(own_text(study, page, treatments), study.source.files))


def own_text(study: Study, page: str, treatments: Iterable[Treatment]) -> str:
    """Return the study's Markdown with its placeholders filled in.

    If a value differs between the treatments, all of its values are listed.
    """
    each = [_values(study, treatment) for treatment in treatments]
    values = {name: " / ".join(dict.fromkeys(str(v[name]) for v in each)) for name in each[0]}
    return filled_in(study.text(page), values)


def _values(study: Study, treatment: Treatment) -> dict[str, object]:
    game, pay = treatment.file.game, treatment.file.pay
    arm = next(arm for arm in study.arms if any(t.name == treatment.name for t in arm))
    return {
        "title": public_title(study),
        "tasks": treatment.shape[0],
        "assets": treatment.shape[1],
        "team_size": len(treatment.structure.seats),
        "trials": sum(t.file.game.trials for t in arm),
        "practice_trials": game.practice_trials,
        "epsilon": number(game.epsilon),
        "deadline": number(game.deadline or 0),
        "fee": money(pay.purse, pay.fee),
        "per_point": money(pay.purse, pay.per_point),
        "team_percent": number(100 * pay.team_weight),
        "own_percent": number(100 - 100 * pay.team_weight),
    }


def _chapter(title: str, versions: list[list[str]]) -> Chapter:
    counts = Counter(sentence for version in versions for sentence in version)
    always = [sentence for sentence, count in counts.items() if count == len(versions)]
    return Chapter(title, always, [sentence for sentence in counts if sentence not in always])


def _task(treatment: Treatment, seat: int) -> Iterator[str]:
    if treatment.story:
        yield treatment.story.text
    tasks, assets = treatment.shape
    yield _(
        "There are %(tasks)d tasks and %(assets)d assets. They are to be paired, one task with one "
        "asset. Each pair has a benefit, and the team's value is the sum over its pairs."
    ) % {"tasks": tasks, "assets": assets}
    if treatment.terms.team_weight == 1 or not treatment.terms.per_point:
        yield _("The aim is to make the team's value as high as possible.")
    seats = len(treatment.structure.seats)
    agents = seats - len(treatment.people)
    yield (
        _("Your team has %d seats, and one is yours.") % seats
        if seats > 1
        else _("You work alone.")
    )
    if agents and treatment.agents.disclosed:
        yield (
            ngettext("A computer agent holds %d seat.", "Computer agents hold %d seats.", agents)
            % agents
        )


def _sight(treatment: Treatment, seat: int) -> Iterator[str]:
    structure, settings = treatment.structure, treatment.settings
    if not structure.has_cells(seat):
        yield _("You have no cells of your own. You see only those that your teammates offer.")
    elif len(structure.seats) == 1:
        yield _("You see the benefit of every pair, in a table of tasks and assets.")
    else:
        yield _(
            "The benefits are in a table of tasks and assets. You see only your own cells. The "
            "striped ones are your teammates', who cannot see yours."
        )
    if settings.show_value:
        yield _("The board shows the team's value as it changes.")
    if settings.chat and not treatment.parts.board.is_shared:
        yield _("You can write in a chat, which is recorded. Only teammates linked to you read it.")
    elif settings.chat:
        yield _("You can write to your teammates in a chat, which is recorded.")


def _bidding(treatment: Treatment, seat: int) -> Iterator[str]:
    if treatment.structure.direction == "forward":
        yield _(
            "Each asset has a price, which starts at 0. A task that has no asset bids for one. The "
            "highest bid wins and becomes the price. A task that is outbid bids again."
        )
    else:
        yield _(
            "Each task has a price, which starts at 0. An asset that has no task bids for one. The "
            "highest bid wins and becomes the price. An asset that is outbid bids again."
        )
    yield _(
        "A bid must be at least %s above the price. A cell's profit is its benefit minus the price."
    ) % number(treatment.settings.epsilon)
    yield _("A trial ends when no bidder is left without a partner.")
    for part in treatment.parts.all:
        yield from map(_, part.explanation)


def _part(treatment: Treatment, seat: int) -> Iterator[str]:
    jobs, game = duties_of(treatment.structure, seat), treatment.file.game
    if "bid" in jobs:
        yield _("On your turn, click one of your cells, type an amount and press Enter.")
    if "offer" in jobs:
        yield _(
            "You share rows or columns with teammates. On your turn there, pick your two best "
            "cells and offer them. The coordinator compares the offers and places the bid."
        )
    if "coordinate" in jobs:
        yield _(
            "You are the coordinator. Your teammates offer their best cells. On your turn, pick "
            "one of the outlined cells, type an amount and press Enter."
        )
    if game.aid == "suggest":
        yield _("The board suggests a move, which you are free to change.")
    if game.deadline:
        yield _("You have %s seconds each time. You may always pass.") % number(game.deadline)
    if game.time_limit:
        yield _("A trial lasts at most %s seconds.") % number(game.time_limit)


def _session(seats: Seats) -> Iterator[str]:
    first = seats[0][0]
    practice = first.file.game.practice_trials
    if practice:
        yield (
            ngettext(
                "Your team first plays %d practice trial, which does not count.",
                "Your team first plays %d practice trials, which do not count.",
                practice,
            )
            % practice
        )
    trials = len(seats) - practice
    yield (
        ngettext("There is %d trial.", "There are %d trials, each with new benefits.", trials)
        % trials
    )
    if first.rotates and len(first.people) > 1:
        yield _("You change seats from one trial to the next.")


def _pay(treatment: Treatment, seat: int) -> Iterator[str]:
    pay, terms = treatment.file.pay, treatment.terms
    if pay.fee:
        yield _("You get %s for taking part, whatever happens.") % money(pay.purse, pay.fee)
    if not terms.per_point:
        return
    yield _("You earn a bonus of %s for each point.") % money(pay.purse, terms.per_point)
    if pay.cap:
        yield _("The bonus is at most %s.") % money(pay.purse, pay.cap)
    if not terms.pays_idlers:
        yield _("You earn no bonus for a trial in which you miss more than half of your moves.")
    team, own = number(100 * terms.team_weight), number(100 - 100 * terms.team_weight)
    by_score = pay.basis == "improvement" and terms.team_weight > 0
    if by_score:
        yield _(
            "Your team gets a score from 0 to 100 in each trial. The best possible value scores "
            "100. The value that comes from simply taking the best free pairs scores 0."
        )
    if terms.team_weight == 1 and by_score:
        yield _("Your points in a trial are the team's score. Prices cost you nothing.")
        return
    if terms.team_weight == 1:
        yield _("Your points in a trial are the team's value. Prices cost you nothing.")
        return
    if terms.team_weight == 0:
        yield _("Your points in a trial are your own benefit.")
    elif by_score:
        yield _(
            "Your points in a trial are %(team)s%% of the team's score plus %(own)s%% of your own "
            "benefit."
        ) % {"team": team, "own": own}
    else:
        yield _(
            "Your points in a trial are %(team)s%% of the team's value plus %(own)s%% of your own "
            "benefit."
        ) % {"team": team, "own": own}
    if not treatment.structure.has_cells(seat):
        yield _("As you have no cells, your own benefit is the mean of your teammates'.")
    elif terms.own == "net":
        yield _("Your own benefit is that of your cells in the final pairs, minus their prices.")
    else:
        yield _("Your own benefit is that of your cells in the final pairs. Prices cost nothing.")
