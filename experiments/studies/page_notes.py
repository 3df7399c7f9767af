"""The parts of a Markdown page that its author keeps for themselves: front matter and comments."""

import re

from auction_core.errors import InputError

_FRONT_MATTER = re.compile(
    r"\s*(?:---[ \t]*\n(?P<yaml>.*?\n)??(?:---|\.\.\.)|\+\+\+[ \t]*\n.*?\n\+\+\+)[ \t]*(?:\n|\Z)",
    re.DOTALL,
)
_YAML_KEY = re.compile(r"""["']?\w[\w .'"/-]{0,60}:(\s|$)""")
_YAML_OTHER = (" ", "\t", "- ", "#")
"""How a line of YAML begins if it continues a value, or is a comment."""
_CODE_OR_COMMENT = re.compile(
    r"""
    (?P<pandoc>^```\{=html\}\n<!--\ -->\n```$)  # Pandoc puts this between two lists.
    | ^\ {0,3}(?P<fence>`{3,}+|~{3,}+).*?(?:^\ {0,3}(?P=fence)|\Z)
    | (?P<ticks>`{1,2}+)[^\n]{1,500}?(?P=ticks)
    | \\.
    | (?P<margin>^[\ \t]*+)?<!(?=--)(?:.*?(?P<closed>-->)(?(margin)(?:[\ \t]*\n)?)|(?P<open>.*))
    | (?P<reference>^\[(?://|comment)\]:\ *(?:\#|<>)[^\n]*\n?)  # Markdown's own way to comment.
    """,
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)


def without_notes(text: str) -> str:
    """Return the text that participants are to read. A comment inside code is code, and stays."""
    return _CODE_OR_COMMENT.sub(
        lambda found: "" if found["closed"] or found["pandoc"] or found["reference"] else found[0],
        text[_front_matter_length(text) :],
    )


def check_notes(text: str) -> None:
    """Refuse a page whose notes would be shown, or which has nothing but notes."""
    for found in _CODE_OR_COMMENT.finditer(text, _front_matter_length(text)):
        if found["open"]:
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"The comment in line {line} never ends, so people would see it. End it with -->."
            )
    if text.strip() and not without_notes(text).strip():
        raise InputError("It has only front matter and comments, which are not shown. Add text.")


def _front_matter_length(text: str) -> int:
    """Return 0 for a page that only begins with a horizontal rule, and has another further down."""
    if not (found := _FRONT_MATTER.match(text)):
        return 0
    lines = [line for line in (found["yaml"] or "").split("\n") if line.strip()]
    keys = [line for line in lines if not line.startswith(_YAML_OTHER)]
    is_yaml = all(map(_YAML_KEY.match, keys)) and bool(keys or not lines)
    return found.end() if is_yaml else 0
