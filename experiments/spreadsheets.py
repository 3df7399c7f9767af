"""Values as the fields of a CSV file, in which text never becomes a formula."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

FieldValue = int | float | str | Decimal | datetime | None

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE = re.compile(r"-[0-9]+")


def looks_like_a_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _NEGATIVE.fullmatch(text)


def csv_rows(rows: Iterable[list[FieldValue]]) -> Iterator[list[str]]:
    return (list(map(csv_field, row)) for row in rows)


def csv_field(value: FieldValue) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        # An apostrophe stops a spreadsheet from running someone's text as a formula.
        return f"'{value}" if looks_like_a_formula(value) else value
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
