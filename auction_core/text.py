"""Making any text fit to be stored."""

import re

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


def storable(text: str) -> str:
    """Replace each character that cannot be stored with the Unicode replacement character.

    PostgreSQL takes no null character, and UTF-8 has no code for half of an emoji.
    """
    return _UNSTORABLE.sub("\ufffd", text)


def gettext_noop(sentence: str) -> str:
    """Mark a sentence for participants. `make messages` finds it, and the pages translate it."""
    return sentence
