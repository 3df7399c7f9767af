"""These options settle how a file is read where it could be read in two ways."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, get_args

from auction_core.errors import SettingError
from auction_core.matrix_files.cells import DecimalMark

TableLayout = Literal["matrix", "pairs"]
TotalsPlace = Literal["none", "row", "column", "both"]
BlankMeaning = Literal["forbidden", "zero"]
HiddenCells = Literal["read", "skip"]

_CHOICES = {
    "decimal": get_args(DecimalMark),
    "layout": get_args(TableLayout),
    "totals": get_args(TotalsPlace),
    "blanks": get_args(BlankMeaning),
    "hidden": get_args(HiddenCells),
}


def _advise_programmer(option: str, value: object) -> str:
    return f"set {option}={value!r} in the ReadingOptions"


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """What the user knows about a file. The reader works out whatever is left as None."""

    decimal: DecimalMark | None = None
    header: bool | None = None
    """Whether the first row holds names or ids."""
    row_names: bool | None = None
    """Whether the first column holds names or ids."""
    layout: TableLayout | None = None
    size_line: bool | None = None
    """Whether the first line gives the size of the matrix."""
    totals: TotalsPlace | None = None
    """Which lines hold totals, and are therefore left out."""
    blanks: BlankMeaning | None = None
    """What a cell without a number means. Without this option, such a cell is a mistake."""
    hidden: HiddenCells | None = None
    sheet: str | None = None
    advise: Callable[[str, object], str] = field(
        default=_advise_programmer, repr=False, compare=False
    )
    """Tells this user how to set an option, as in "pass --header". Messages quote the result."""

    def __post_init__(self) -> None:
        for option, choices in _CHOICES.items():
            if (value := getattr(self, option)) not in (None, *choices):
                raise SettingError(option, f"is {value}. Use {' or '.join(choices)}")
