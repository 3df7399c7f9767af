"""Explaining a line that is not TOML to someone who has never heard of TOML."""

import re

_USUAL = 'Each line should read like dms = 3 or structure = "vertical".'
# The first pattern that matches the faulty line gives the advice.
_ADVICE = (
    (r"^\s*```", "Remove the lines with ```, which came with the copied text."),
    (r"^[^#]*[“”‘’„]", 'Use straight quotation marks ("), not curly ones.'),
    (r"^[^#]*[\u00a0\u2000-\u200b\u202f\u3000\ufeff]", "It has a special space. Type it again."),
    (r'=\s*"[^"]*\\', "Write / in place of \\."),
    (r"=\s*-?\d+,\d+\s*(#|$)", "Write a number with a point and no commas, as in 0.5 or 1000."),
    (r"=\s*\.\d", "Put a 0 before the point, as in 0.5."),
    (r"^[^\[#]*=[^\[#]*,", 'Put a list in square brackets, as in ["horizontal", "vertical"].'),
    (r"=[\s\[]*([^\W\d]|\d+[x×]\d)", 'Put text in quotation marks, as in "vertical" or "2x3".'),
)
DEEPEST = 20
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^\\]|\\.)*?(?:"{3,5}|\\?\Z)|"(?:[^"\\\n]|\\[^\n])*+"?'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|#[^\n]*",
    re.DOTALL,
)
_DOTTED_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{DEEPEST}}}")


def nesting_complaint(name: str, text: str) -> str | None:
    """Return a message if lists or sections are nested so deeply that reading them could stall."""
    bare = _TEXT_OR_COMMENT.sub(lambda found: "x" + "\n" * found[0].count("\n"), text)
    depth = 0
    for number, line in enumerate(bare.split("\n"), 1):
        deepest = depth
        for bracket in re.findall(r"[][{}]", line):
            depth += 1 if bracket in "[{" else -1
            deepest = max(deepest, depth)
        if deepest > DEEPEST or _DOTTED_KEY.search(line):
            return (
                f"{name}, line {number}: lists or sections are nested too deeply. The limit on "
                f"nesting is {DEEPEST} levels. Look for brackets or dots that do not belong."
            )
    return None


def syntax_complaint(name: str, text: str, error: str) -> str:
    """Return a plain message for a TOML error. The line's number is read from tomllib's `error`."""
    lines = text.rstrip().split("\n")
    place = re.search(r"\(at line (\d+), column \d+\)$", error)
    if not place and not error.endswith("(at end of document)"):
        return f"{name}: is not valid TOML. {_USUAL}"
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1][:200]
    if error.startswith(("Cannot overwrite", "Cannot declare")):
        advice = "That name is used twice. Keep only one."
    elif error.startswith("Unclosed array"):
        advice = "A list here or above lacks a comma or its closing bracket."
    else:
        advice = next((say for pattern, say in _ADVICE if re.search(pattern, line)), _USUAL)
    return f"{name}, line {number}: {line.strip()[:60]!r} is not valid TOML. {advice}"
