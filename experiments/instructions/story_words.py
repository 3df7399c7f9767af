"""Putting a story's words, such as missions and ships, in the place of tasks and assets."""

import re
from collections.abc import Iterable, Mapping

from experiments.studies.treatments import Treatment
from experiments.studies.words import Words

_USUAL = {
    "en": Words(task="task", tasks="tasks", asset="asset", assets="assets"),
    # Both nouns are feminine, so any other feminine noun fits into the same sentences.
    "de": Words(task="Aufgabe", tasks="Aufgaben", asset="Einheit", assets="Einheiten"),
}
_TAKES_AN = re.compile(r"(?!eu|one\b|u[nst]i|use|uav|u-)[aeiou]|hour|heir|hono", re.IGNORECASE)
"""English words that begin with the sound of a vowel: an engine and an hour, but a unit."""


def shared_words(treatments: Iterable[Treatment]) -> Words:
    """Return the words for a page about several trials. If their stories differ, use neither's."""
    first, *rest = treatments
    return first.words if all(t.words == first.words for t in rest) else first.file.words


def replacements(words: Words, language: str, swapped: bool = False) -> dict[str, str]:
    """Map each form of the language's usual words to the story's.

    With `swapped`, tasks and assets also change places. A sentence about tasks that bid for assets
    then describes a game in which the assets bid.
    """
    usual = _USUAL[language]
    old, new = (
        [str(word) for word in (each.task, each.tasks, each.asset, each.assets)]
        for each in (usual, words.over(usual))
    )
    pairs = list(zip(old, new[2:] + new[:2] if swapped else new, strict=True))
    if language == "en":
        pairs += [(_with_article(before), _with_article(after)) for before, after in pairs[::2]]
    pairs += [(_capitalised(before), _capitalised(after)) for before, after in pairs]
    return {before: after for before, after in dict(pairs).items() if before != after}


def replaced(text: str, replacements: Mapping[str, str]) -> str:
    """Replace whole words in a text, but not the names of its placeholders.

    The board's `say` does the same in the browser.
    """
    if not replacements:
        return text
    pattern = rf"%\(\w+\)|\b(?:{'|'.join(replacements)})\b"
    return re.sub(pattern, lambda found: replacements.get(found[0], found[0]), text)


def _with_article(noun: str) -> str:
    return f"an {noun}" if _TAKES_AN.match(noun) else f"a {noun}"


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
