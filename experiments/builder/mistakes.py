"""A study's mistakes, in words that suit a form."""

import re
from typing import NamedTuple

from experiments.builder.declarations import declarations
from experiments.builder.layout import FILE, tab_of
from experiments.builder.places import Parsed
from experiments.studies.reading_keys import in_form_words
from experiments.studies.schema import StudyFile
from experiments.studies.study import StudyError
from experiments.studies.validation_errors import all_mistakes

_OF_THE_FILE = r"is not a setting|is not a factor|in double brackets|a section, headed|factor twice"
_IN_A_FORM = (
    (r'is missing\. Add a line such as.*|is ""\. It should have at least 1.*', "is still empty."),
    (r" under \[\[[\w.]+\]\]", ""),
    (r"needs a list of levels in square brackets", "needs at least one level"),
    (r"Move it under \[factors\]", "Compare it between teams"),
    (r", as in \w+ = \[.*?\]", ""),
    (r"^It has a mistake\. ", ""),
)


class Mistake(NamedTuple):
    key: str
    sentence: str
    place: str
    """Where it can be mended: at its key's field, or else in the file."""

    @property
    def where(self) -> str:
        """The way to the field in the words of the forms, or else the key as the file has it."""
        words, known = [], declarations(StudyFile)
        for key, position in re.findall(r"([^.\[]+)(?:\[(\d+)\])?\.?", self.key):
            if self.place == FILE or not (declared := known.get(key)):
                return self.key
            words.append(f"{declared.label} {position}".strip())
            known = declarations(declared.section) if declared.section else {}
        return ", ".join(words)


def mistakes_in(parsed: Parsed, first: Exception | None) -> list[Mistake]:
    """Return one mistake for each key that has any. Loading the study raised `first`."""
    errors = [first.error] if isinstance(first, StudyError) else []
    found: dict[str, Mistake] = {}
    for error in errors + all_mistakes(StudyFile, parsed):
        sentence, key = in_form_words(f"It {error.complaint}"), error.setting
        has_field = tab_of(key) and not re.search(_OF_THE_FILE, sentence)
        for pattern, replacement in _IN_A_FORM if has_field else ():
            sentence = re.sub(pattern, replacement, sentence)
        found.setdefault(key, Mistake(key, sentence, key if has_field else FILE))
    return list(found.values())
