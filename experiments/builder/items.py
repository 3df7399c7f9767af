"""Lists of sections, such as surveys and their questions: adding to them, and pasting into them."""

import re
from itertools import count

from auction_core.errors import InputError
from auction_core.matrix_files.records import parse_pasted
from experiments.builder.declarations import Declaration, declarations
from experiments.builder.field_text import as_value
from experiments.builder.places import Parsed
from experiments.studies.questions import Question

MOST_ROWS = 200
_OTHER_HEADINGS = {"item": "text", "wording": "text", "id": "name", "variable": "name"}
_YES = ("r", "(r)", "x", "y", "yes", "ja", "true", "1", "reverse", "reversed")
_NO = ("", "n", "no", "nein", "false", "0", "-")
_REVERSED = re.compile(r"\s*[(\[](r|rev\.?|reversed?)[)\]]$", re.IGNORECASE)
_NUMBERING = re.compile(r"^[0-9]{1,3}[.)]\s+")
_ONE_WORD = re.compile(r"[A-Za-z][\w-]*", re.ASCII)


def fresh_name(stem: str, items: list[Parsed]) -> str:
    """Return the stem with the lowest number that no item has yet."""
    names = [item.get("name") for item in items]
    return next(name for n in count(1) if (name := f"{stem.rstrip('0123456789')}{n}") not in names)


def pasted_questions(text: str, scale: str, earlier: list[Parsed]) -> list[Parsed]:
    """Return the questions in cells that were copied from a spreadsheet, or in a plain list."""
    rows = _rows(text)
    keys = [_key_of(heading) for heading in rows[0]] if rows else []
    if "text" in keys and len(rows) > 1:
        headings = rows.pop(0)
        for column, key in enumerate(keys):
            if not key and not _is_numbering(cells := [row[column] for row in rows]) and any(cells):
                raise InputError(
                    f"The pasted column “{headings[column][:60]}” is not a setting of a question. "
                    f"Leave it out, or head it with one of {', '.join(declarations(Question))}."
                )
    else:
        keys = _guessed_keys([list(column) for column in zip(*rows, strict=True)])
    if len(earlier) + len(rows) > MOST_ROWS:
        raise InputError(f"A survey has at most {MOST_ROWS} questions. Paste fewer.")
    questions: list[Parsed] = []
    for row in rows:
        question = _question({key: cell for key, cell in zip(keys, row, strict=True) if key})
        if scale and question.get("type", "likert") in ("likert", "slider"):
            question.setdefault("scale", scale)
        name = fresh_name(question.get("scale", "question"), earlier + questions)
        questions.append({"name": name} | question)
    return questions


def _rows(text: str) -> list[list[str]]:
    pasted = parse_pasted(text, "The pasted text")
    rows = [[" ".join(cell.split()) for cell in row] for row in pasted]
    width, most = max(map(len, rows), default=0), len(declarations(Question)) * 2
    if width > most:
        raise InputError(
            f"The pasted cells have too many columns. The limit is {most}. "
            "Put each question in a row."
        )
    return [row + [""] * (width - len(row)) for row in rows]


def _key_of(heading: str) -> str | None:
    known = {d.label.lower(): key for key, d in declarations(Question).items()} | _OTHER_HEADINGS
    word = heading.lower().rstrip("?:")
    return word if word in declarations(Question) else known.get(word)


def _guessed_keys(columns: list[list[str]]) -> list[str | None]:
    """Without headings, the longest column is the wording, and others are known by their cells."""
    longest = max(columns, key=lambda column: sum(map(len, column)), default=None)
    keys: list[str | None] = []
    for number, column in enumerate(columns, 1):
        if column is longest:
            key = "text"
        elif not any(column) or _is_numbering(column):
            key = None
        elif all(cell.lower() in _YES + _NO for cell in column):
            key = "reverse"
        elif all(map(_ONE_WORD.fullmatch, column)):
            key = "name" if len(set(column)) == len(column) else "scale"
        else:
            key = "text"
        if key and (key in keys or (key == "text" and column is not longest)):
            raise InputError(
                f"It is not clear what the pasted column {number} is. Add a first row of "
                "headings, such as name, text, scale and reverse."
            )
        keys.append(key)
    return keys


def _is_numbering(column: list[str]) -> bool:
    return [cell.rstrip(".") for cell in column] == [str(n + 1) for n in range(len(column))]


def _question(cells: dict[str, str]) -> Parsed:
    known = declarations(Question)
    question = {key: _cell_value(known[key], cell) for key, cell in cells.items() if cell}
    wording, marks = _REVERSED.subn("", _NUMBERING.sub("", cells["text"]))
    return question | {"text": wording} | ({"reverse": True} if marks else {})


def _cell_value(declared: Declaration, cell: str) -> object:
    if declared.kinds == {"flag"} and cell.lower() in _YES + _NO:
        return cell.lower() in _YES
    return as_value(
        re.sub("[;|]", "\n", cell) if "texts" in declared.kinds else cell, declared.kinds
    )
