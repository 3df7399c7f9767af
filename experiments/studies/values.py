"""The kinds of value in a study file, each read as people write it."""

import re
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from auction_core.amounts import LARGEST, PLACES, tidy

LONGEST_WAIT = 86_400


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


def keyword(value: object) -> object:
    """Normalise a keyword: `Block Diagonal` and `block_diagonal` become `block-diagonal`."""
    return re.sub(r"[\s_]+", "-", value.strip().lower()) if isinstance(value, str) else value


def one_or_two(value: object) -> int | tuple[int, int]:
    """Parse one or two whole numbers, written as `3`, `"2x3"` or `[2, 3]`."""
    parts = re.split(r"[x×]", value.lower()) if isinstance(value, str) else value
    texts = [str(part).strip() for part in (parts if isinstance(parts, list | tuple) else [parts])]
    if len(texts) not in (1, 2) or not all(re.fullmatch(r"[1-9][0-9]{0,5}", t) for t in texts):
        raise ValueError('Use a whole number from 1, or two of them, as in "2x3"')
    return int(texts[0]) if len(texts) == 1 else (int(texts[0]), int(texts[1]))


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Use a number")
    return value


def _decimal_comma(value: object) -> object:
    if not isinstance(value, str):
        return _not_a_flag(value)
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", value.strip()):
        raise ValueError("The comma could mark decimals or thousands. Write 1.5 or 1500")
    return value.replace(",", ".")


def _no_limit(value: object) -> object:
    return None if value is False or keyword(value) == "none" else value


def _rising(value: tuple[int, int]) -> tuple[int, int]:
    if value[0] > value[1]:
        raise ValueError("Put the lower number first")
    return value


Keyword = BeforeValidator(keyword)
Rising = AfterValidator(_rising)
OneOrTwo = Annotated[
    int | tuple[int, int],
    BeforeValidator(one_or_two),
    WithJsonSchema({"type": ["integer", "string", "array"]}),
]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Number = Annotated[float, Field(ge=0, allow_inf_nan=False), BeforeValidator(_decimal_comma)]
Flag = Annotated[bool, Keyword]
_EXACT = BeforeValidator(_decimal_comma), AfterValidator(tidy)
Amount = Annotated[Decimal, Field(gt=0, le=LARGEST, decimal_places=PLACES), _EXACT[0], _EXACT[1]]
Money = Annotated[Decimal, Field(ge=0, le=10**9, decimal_places=PLACES), _EXACT[0], _EXACT[1]]
SignedAmount = Annotated[
    Decimal, Field(ge=-LARGEST, le=LARGEST, decimal_places=PLACES), _EXACT[0], _EXACT[1]
]
Share = Annotated[Decimal, Field(ge=0, le=1, decimal_places=PLACES), _EXACT[0], _EXACT[1]]
Seconds = Annotated[Number, Field(le=LONGEST_WAIT)]
Limit = Annotated[
    Seconds | None,
    BeforeValidator(_no_limit),
    AfterValidator(lambda seconds: seconds or None),
    WithJsonSchema({"anyOf": [{"type": "number", "minimum": 0}, {"enum": ["none", False]}]}),
]
"""A number of seconds. The values 0 and "none" mean that there is no limit."""
