"""The steps of the instructions, which fit a participant's own seats and treatments."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from markupsafe import Markup

from experiments.instructions import illustrations, sentences
from experiments.instructions.illustrations import Illustration
from experiments.instructions.language import gettext as _
from experiments.instructions.language import use_words
from experiments.instructions.own_pages import own_page
from experiments.instructions.sentences import Seats
from experiments.instructions.story_words import shared_words
from experiments.studies.duties import Duty, duties_of
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment


class Chapter(NamedTuple):
    title: str
    always: list[str]
    sometimes: list[str]
    """The sentences that hold in only some of the participant's trials."""
    pictures: list[Illustration]


class Instructions(NamedTuple):
    before: list[Markup]
    chapters: list[Chapter]
    own: list[Markup]
    """The study's own texts, which replace the chapters."""
    after: list[Markup]


def instructions(study: Study, seats: Seats, whole_session: bool = True) -> Instructions:
    """Return the instructions for a whole session, or the reminder on one trial's board.

    The reminder has no pictures, because their numbers could be mistaken for the trial's.
    """
    before, own, after = (
        _own_pages(study, seats, key)
        for key in ("before_instructions", "instructions", "after_instructions")
    )
    with use_words(shared_words(treatment for treatment, _seat in seats)):
        chapters = [] if own else _chapters(seats, whole_session)
    return Instructions(before, chapters, own, after)


def _own_pages(study: Study, seats: Seats, key: str) -> list[Markup]:
    pages = defaultdict(list)
    for treatment, _seat in seats:
        if (page := getattr(treatment.file.pages, key)) and isinstance(page, str):
            pages[page].append(treatment)
    return [own_page(study, *each) for each in pages.items()]


def _chapters(seats: Seats, whole_session: bool) -> list[Chapter]:
    pictures: list[list[Illustration]] = [[], [], [], []]
    if whole_session:
        first = (illustrations.goal, illustrations.contest, illustrations.award)
        pictures = [*([draw(*seats[0])] for draw in first), _turns(seats)]
    team = _chapter(_("Your team and its trials"), sentences.team, seats, [])
    if whole_session:
        team.always.extend(sentences.session(seats))
    chapters = [
        _chapter(_("The goal"), sentences.goal, seats, pictures[0]),
        _chapter(_("Why there are bids"), sentences.contest, seats, pictures[1], by_side=True),
        _chapter(_("Bidding"), sentences.bidding, seats, pictures[2], by_side=True),
        _chapter(_("Your turn"), sentences.turn, seats, pictures[3], by_side=True),
        team,
        _chapter(_("Your pay"), sentences.pay, seats, []),
    ]
    return [chapter for chapter in chapters if chapter.always or chapter.sometimes]


def _turns(seats: Seats) -> list[Illustration]:
    """Return a picture of each kind of turn, from the first trial in which it comes up."""
    found: dict[Duty, Illustration] = {}
    for treatment, seat in seats:
        for duty in sorted(duties_of(treatment.structure, seat) - found.keys()):
            found[duty] = illustrations.turn(treatment, seat, duty)
    return list(found.values())


def _chapter(
    title: str,
    write: Callable[[Treatment, int], Iterator[str]],
    seats: Seats,
    pictures: list[Illustration],
    by_side: bool = False,
) -> Chapter:
    """Write a chapter for each trial. With `by_side`, its words follow the side that bids."""
    words, counts = shared_words(treatment for treatment, _seat in seats), Counter[str]()
    for treatment, seat in seats:
        with use_words(words, swapped=by_side and treatment.structure.direction == "reverse"):
            counts.update(write(treatment, seat))
    always = [sentence for sentence, count in counts.items() if count == len(seats)]
    return Chapter(title, always, [each for each in counts if each not in always], pictures)
