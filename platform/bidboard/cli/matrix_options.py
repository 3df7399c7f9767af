"""The options that tell a command how to read a matrix file."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from auction_core.errors import InputError, SettingError

if TYPE_CHECKING:
    from auction_core.matrix_files import ReadingOptions

DecimalOption = Annotated[
    str | None, typer.Option(metavar=".|,", help="The file's decimal mark. Default: detected.")
]
HeaderOption = Annotated[
    bool | None,
    typer.Option("--header/--no-header", help="Whether the first row holds names or ids."),
]
RowNamesOption = Annotated[
    bool | None,
    typer.Option("--row-names/--no-row-names", help="Whether the first column holds names or ids."),
]
LayoutOption = Annotated[
    str | None,
    typer.Option(metavar="matrix|pairs", help="With pairs, each row is: task, asset, benefit."),
]
SizeLineOption = Annotated[
    bool | None,
    typer.Option("--size-line/--no-size-line", help="Whether the first line gives the size."),
]
TotalsOption = Annotated[
    str | None, typer.Option(metavar="none|row|column|both", help="The totals to leave out.")
]
BlanksOption = Annotated[
    str | None, typer.Option(metavar="forbidden|zero", help="What a cell without a number means.")
]
HiddenOption = Annotated[
    str | None, typer.Option(metavar="read|skip", help="For a workbook's hidden rows and columns.")
]
SheetOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet of a workbook. Default: detected.")
]


def reading_options(**given: Any) -> "ReadingOptions":
    """Return the reader's options, with which its messages name the options of the command."""
    from auction_core.matrix_files import ReadingOptions

    try:
        return ReadingOptions(**given, advise=_advise)
    except SettingError as error:
        raise InputError(f"--{error}") from None


def _advise(option: str, value: object) -> str:
    name = option.replace("_", "-")
    if isinstance(value, bool):
        return f"pass --{name}" if value else f"pass --no-{name}"
    return f"pass --{name} {value}" if str(value).isalnum() else f'pass --{name} "{value}"'
