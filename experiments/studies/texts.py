"""A study's own pages, written in Markdown. Any HTML in them stays text."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token

from auction_core.errors import InputError
from experiments.studies.page_notes import without_notes
from experiments.studies.pictures import EMBEDDED, data_address, embedded_address, kind_of_file

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
_CHOICE = re.compile(r"\s*[-*+–•]?\s*\[\s*([xX]?)\s*\]\s*(\S.*)")
_PASTED_MARK = re.compile(r"^( *(?:#+|[-*+]|\d+\.))\xa0", re.MULTILINE)
"""Text from a web page may have a no-break space where a heading or a list needs a plain one."""
_STAND_IN = "embedded-picture:"
MOST_QUESTIONS = 50


class QuizQuestion(NamedTuple):
    name: str
    text: str
    choices: tuple[str, ...]
    right: int
    """The index of the right choice, counted from 0."""


def names_a_file(setting: str) -> bool:
    return "\n" not in setting and setting.lower().endswith((".md", ".markdown", ".txt"))


def names_a_document(setting: str) -> bool:
    """Whether a setting names a file that is not Markdown, such as a PDF.

    Without this check, the file's name would be shown as the whole text of the page.
    """
    return bool(re.fullmatch(r"[^\n:]+\.(docx?|pdf|rtf|odt|html?|pages)", setting, re.IGNORECASE))


def picture_names(text: str) -> Iterator[str]:
    """Yield the name of each picture that is a file."""
    for image in _images(_parsed(text)[0]):
        name = unquote(str(image.attrs["src"]))
        if name.startswith(_STAND_IN):
            continue
        if "://" in name or not kind_of_file(name):
            raise InputError(
                f"The picture {name[:100]} must be a PNG, JPEG, GIF or SVG file beside the study."
            )
        yield name


def check_embedded_pictures(text: str) -> None:
    tokens, embedded = _parsed(text)
    shown = {image.attrs["src"] for image in _images(tokens)}
    for number, (stand_in, written) in enumerate(embedded.items(), 1):
        if not embedded_address(written):
            raise InputError(
                f"Embedded picture {number} is damaged, or is not PNG, JPEG, GIF or WebP. Save it "
                "as a file beside the study, and write ![a description](picture.png)."
            )
        if stand_in not in shown and any(stand_in in t.content for t in _children(tokens, "text")):
            raise InputError(
                f"Embedded picture {number} would be shown as text. Write it as "
                "![a description](data:…), and not as HTML."
            )


def to_html(text: str, files: Mapping[str, bytes]) -> str:
    """Render Markdown. Pictures are embedded, so that the page loads nothing from elsewhere."""
    tokens, embedded = _parsed(text)
    for image in _images(tokens):
        name = unquote(str(image.attrs["src"]))
        if name in embedded:
            image.attrs["src"] = embedded_address(embedded[name]) or ""
        elif kind := kind_of_file(name):
            image.attrs["src"] = data_address(kind, files.get(name, b""))
    for link in _children(tokens, "link_open"):
        link.attrs |= {"target": "_blank", "rel": "noreferrer"}
    html = str(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))
    # A stand-in that is still here was no picture, but part of a link or of an example in code.
    return re.sub(rf"{_STAND_IN}\d+/", lambda found: embedded.get(found[0], found[0]), html)


def filled_in(text: str, values: Mapping[str, str]) -> str:
    """Replace {fee} and similar placeholders with their values. Other braces stay as they are."""
    return re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), text)


def parse_quiz(text: str) -> list[QuizQuestion]:
    """Return the questions of a quiz that is written in Markdown.

    Each question is a paragraph or heading, over a list of choices with one ticked.
    """
    found: list[tuple[list[str], list[list[str]]]] = []
    margin = 0
    shown = without_notes(text).expandtabs().splitlines()
    for line in _without_title([line for line in shown if line.strip()]):
        choice, indent = _CHOICE.fullmatch(line), len(line) - len(line.lstrip())
        # This line continues a long choice.
        if found and found[-1][1] and not choice and indent > margin:
            found[-1][1][-1].append(line.strip())
            continue
        if not found or (found[-1][1] and not choice):
            found.append(([], []))
        if choice:
            found[-1][1].append([choice[1], choice[2].strip()])
            margin = indent
        elif line.startswith("#"):  # An earlier heading was the quiz's title.
            found[-1][0][:] = [line.lstrip("# ").strip()]
        else:
            found[-1][0].append(line.strip())
    if not 1 <= len(found) <= MOST_QUESTIONS:
        raise InputError(f"A quiz takes 1 to {MOST_QUESTIONS} questions.")
    questions = []
    for number, (lines, choices) in enumerate(found, 1):
        ticked = [index for index, choice in enumerate(choices) if choice[0].strip()]
        if not lines or len(choices) < 2 or len(ticked) != 1:
            raise InputError(
                f'Question {number} needs its text, then two or more lines such as "- [ ] No", '
                'with the right one written as "- [x] Yes".'
            )
        answers = tuple(_plain(choice[1:]) for choice in choices)
        questions.append(QuizQuestion(f"q{number}", _plain(lines), answers, ticked[0]))
    return questions


def _without_title(lines: list[str]) -> list[str]:
    """Drop the quiz's title, which is a top heading that is no question and has text under it."""
    titled = len(lines) > 1 and lines[0].startswith("# ") and "?" not in lines[0]
    return lines[1:] if titled and not _CHOICE.fullmatch(lines[1]) else lines


def _plain(lines: list[str]) -> str:
    """Join the lines and remove the stars of **bold**, because a quiz is shown as plain text."""
    return re.sub(r"\*\*(\S.*?)\*\*", r"\1", " ".join(lines))


def _parsed(text: str) -> tuple[list[Token], dict[str, str]]:
    """Parse a page. Return its tokens, and each embedded picture by the name that stands in for it.

    The parser would take a second or more to step through the bytes of a large picture.
    """
    embedded: dict[str, str] = {}

    def stand_in(found: re.Match[str]) -> str:
        embedded[name := f"{_STAND_IN}{len(embedded) + 1}/"] = found[0]
        return name

    text = EMBEDDED.sub(stand_in, without_notes(text))
    return _MARKDOWN.parse(_PASTED_MARK.sub(r"\1 ", text)), embedded


def _images(tokens: list[Token]) -> list[Token]:
    return _children(tokens, "image")


def _children(tokens: list[Token], kind: str) -> list[Token]:
    return [child for token in tokens for child in token.children or [] if child.type == kind]
