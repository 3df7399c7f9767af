"""Printing a command's output. Results go to standard output, and remarks to standard error."""

import sys
from collections.abc import Iterable, Sequence


def remark(lines: Iterable[str], prefix: str = "") -> None:
    for line in lines:
        print(prefix + line, file=sys.stderr)


def print_json(result: object) -> None:
    import msgspec

    # Decimals are written digit for digit, as numbers.
    print(msgspec.json.Encoder(decimal_format="number").encode(result).decode())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print plain columns that never wrap, so that a name can be copied whole."""
    lines = [list(map(str, row)) for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
