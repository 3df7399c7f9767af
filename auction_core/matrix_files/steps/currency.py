"""This step removes the currency sign from amounts such as $7, 7,00 € and (£3)."""

import re

from auction_core.matrix_files.grid import SEPARATOR, Grid, Row
from auction_core.matrix_files.limits import MAX_TITLE_ROWS

_SYMBOL = r"(?:US|AU|CA|NZ|HK|NT|MX|[ACRS])?\$|[¢-¥֏؋৳฿₠-⃀﷼＄￠￡￥￦元円원]"
_LETTERS = (
    "USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RUB|BRL|MXN|ZAR|KRW|TRY"
    r"|TL|zł|Kč|Ft|lei|грн|(?:kr|Rs|Rp|Fr|руб)\.?"
)
_GAP = "[ \u00a0\u202f]*+"
_SIGN_BY_NUMBER = re.compile(
    rf"(?<=[\d-]){_GAP}(?:{_SYMBOL}|(?:{_LETTERS})(?!\w))|(?:{_SYMBOL}|\b(?:{_LETTERS})){_GAP}(?=[-\d])"
)
# A comma has split the amount $1,200 or 7,50 € into two cells.
_SPLIT_AMOUNT = re.compile(
    rf"(?:{_SYMBOL})\d{{1,3}}{SEPARATOR}\d{{3}}\b"
    rf"|(?:^|{SEPARATOR})\d+{SEPARATOR}\d\d{_GAP}(?:{_SYMBOL}){SEPARATOR}\d+{SEPARATOR}"
)


def _amount_pattern(signs: str) -> re.Pattern[str]:
    """Match a whole cell that has a number with a sign before or after it."""
    return re.compile(
        rf"(?<![^{SEPARATOR}]){_GAP}(?P<open>\()?(?P<minus>[-−])?(?P<before>{signs})?{_GAP}"
        r"(?P<opens_late>\()?(?P<number>[-−]?[.,]?\d(?:[\d.,'’ \u00a0\u202f]*\d)?)(?:[.,][-–]+)?"
        rf"(?(opens_late)\)){_GAP}(?(before)|(?P<after>{signs}))(?(open)\)){_GAP}(?![^{SEPARATOR}])"
    )


def without_signs(line: str) -> str:
    """Remove the signs from a line that has not been split, so that its delimiter can be found."""
    return _SIGN_BY_NUMBER.sub("", line[:5_000]) + line[5_000:]


def _has_letters(grid: Grid) -> bool:
    """Letters such as CAD may be part of a name, so they count only if the last amount has them."""
    ends = [row.text.rpartition(SEPARATOR) for row in grid.rows[: -2 * MAX_TITLE_ROWS : -1]]
    cells = [cell for _, separator, cell in ends if separator and re.search(r"\d", cell)]
    last = cells[0] if cells else ends[0][2]
    return len(last) < 50 and re.search(_LETTERS, last) is not None


def remove_currency(grid: Grid) -> None:
    has_letters = _has_letters(grid)
    rows = [
        index
        for index, (_, text) in enumerate(grid.rows)
        if has_letters or "$" in text or not text.isascii()
    ]
    if not rows:
        return
    signs = f"{_SYMBOL}|{_LETTERS}" if has_letters else _SYMBOL
    sign, amount = re.compile(signs), _amount_pattern(signs)
    # Where spaces separate the cells, the sign of "7 €" is a cell of its own.
    lone_sign = re.compile(rf"(?<![^{SEPARATOR}])(?:{signs}){SEPARATOR}|{SEPARATOR}(?:{signs})$")
    # Excel's accounting format writes zero as a sign and a dash.
    dash = re.compile(
        rf"(?<![^{SEPARATOR}]) *(?:(?:{signs}) *-|- *(?:{signs})) *(?![^{SEPARATOR}])"
    )
    found: dict[str, None] = {}

    def bare_number(match: re.Match[str]) -> str:
        found[match["before"] or match["after"]] = None
        is_negative = match["open"] or match["opens_late"] or match["minus"]
        return "-" + match["number"] if is_negative else match["number"]

    for index in rows:
        row = grid.rows[index]
        if not sign.search(row.text):
            continue
        if grid.usual_mark and not grid.has_spaces and _SPLIT_AMOUNT.search(row.text):
            problem = "a comma inside an amount seems to split it. Put each amount in quotes."
            raise grid.mistake(row, 0, problem)
        text = row.text
        if grid.has_spaces:
            found.update(dict.fromkeys(lone.strip() for lone in lone_sign.findall(text)))
            text = lone_sign.sub("", text)
        grid.rows[index] = Row(row.number, amount.sub(bare_number, dash.sub("0", text)))
        if len(found) > 1:
            problem = f"amounts are in both {' and '.join(found)}. Convert them to one currency."
            raise grid.mistake(row, 0, problem)
    for currency in found:
        grid.notes.append(f"Read amounts in {currency} as plain numbers.")
        # An amount seldom has three decimals, so 1.200 € must not pass for 1.2.
        grid.usual_mark = "." if currency in ("$", "US$", "USD", "£", "GBP", "¥", "₹") else None
        grid.has_amounts = True
