"""This module holds the wording that the reader's errors and notes share."""

from collections.abc import Sequence

from auction_core.errors import InputError

ROUNDED = "Very large numbers were rounded to about 16 digits."


def mistake_at(name: str, row: int, column: int | None, problem: str) -> InputError:
    """Make the error for one row or cell of a file. Rows and columns count from 1."""
    place = f"row {row}" if column is None else f"row {row}, {column_label(column)}"
    return InputError(f"{name}, {place}: {problem}")


def column_label(column: int) -> str:
    """Name a column both by number and by a spreadsheet's letters: "column 28 (AB)"."""
    letters, rest = "", column
    while rest:
        rest, digit = divmod(rest - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return f"column {column} ({letters})"


def quoted(text: str) -> str:
    """Quote a user's text so that it is short, and safe to print on a terminal."""
    shown = "".join(char if char.isprintable() else " " for char in text[:40])
    return f'"{shown}…"' if len(text) > 40 else f'"{shown}"'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(noun: str, items: Sequence[object]) -> str:
    """List the first few items, as in "rows 3, 5". The result is empty if there are none."""
    more = f" and {len(items) - 8:,} more" if len(items) > 8 else ""
    shown = ", ".join(map(str, items[:8]))
    return f"{noun}{'s' * (len(items) > 1)} {shown}{more}" if items else ""
