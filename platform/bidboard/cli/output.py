"""How commands speak. Results go to standard output, and remarks to standard error."""

import sys
from collections.abc import Iterable


def remark(lines: Iterable[str], prefix: str = "") -> None:
    for line in lines:
        print(prefix + line, file=sys.stderr)


def print_json(result: object) -> None:
    import msgspec

    # Decimals are written digit for digit, as numbers.
    print(msgspec.json.Encoder(decimal_format="number").encode(result).decode())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
