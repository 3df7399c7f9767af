"""The texts on the board that depend on the study, and so cannot come from the scripts."""

import json
from typing import NamedTuple

from experiments.instructions.allocation_words import allocation_words
from experiments.instructions.language import gettext as _
from experiments.instructions.language import use_words
from experiments.instructions.sentences import bidding_advice
from experiments.instructions.story_words import replacements
from experiments.studies.treatments import Treatment


class BoardTexts(NamedTuple):
    words: str
    """A JSON object that maps the usual words for tasks and assets to the story's."""
    price_rule: str
    bidding_advice: str
    offering_advice: str


def board_texts(treatment: Treatment) -> BoardTexts:
    is_taught = treatment.file.pages.strategy != "rules"
    with use_words(treatment.words, swapped=treatment.structure.direction == "reverse"):
        return BoardTexts(
            json.dumps(replacements(treatment.words, treatment.file.language)),
            allocation_words(treatment).price_hint,
            bidding_advice(treatment),
            _("Your best are those with the highest profit.") if is_taught else "",
        )
