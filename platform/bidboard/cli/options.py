"""The auction's options, read as leniently as a study file's settings."""

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel

from auction_core.errors import InputError, SettingError
from auction_core.structures import Direction, Kind
from experiments.studies.validation_errors import validated
from experiments.studies.values import Amount, Keyword, OneOrTwo, keyword

_Options = TypeVar("_Options", bound=BaseModel)


class _Bidding(BaseModel):
    direction: Annotated[Literal[Direction, "alternating"] | None, Keyword]
    epsilon: Amount | None


class AuctionOptions(_Bidding):
    structure: Annotated[Kind, Keyword]
    dms: OneOrTwo | None
    trace: bool


class SweepOptions(_Bidding):
    structures: tuple[Annotated[Kind, Keyword], ...]
    dms: tuple[int, ...]
    size: OneOrTwo

    @property
    def shape(self) -> tuple[int, int]:
        return (self.size, self.size) if isinstance(self.size, int) else self.size


def auction_options(
    structure: str | None, dms: str | None, direction: str | None, epsilon: str | None, trace: bool
) -> AuctionOptions | None:
    given = {"dms": dms, "direction": direction, "epsilon": epsilon, "trace": trace}
    if structure is None:
        if stray := next((name for name, value in given.items() if value), None):
            raise InputError(f"--{stray} is for the auction. Add --structure, such as centralized.")
        return None
    if keyword(structure) == "custom":
        raise InputError("--structure custom needs a seat map. Give one in a study file instead.")
    return _validated(AuctionOptions, structure=structure, **given)


def sweep_options(
    structures: str, dms: str, size: str, direction: str | None, epsilon: str | None
) -> SweepOptions:
    return _validated(
        SweepOptions,
        structures=structures.split(","),
        dms=dms.split(","),
        size=size,
        direction=direction,
        epsilon=epsilon,
    )


def _validated(model: type[_Options], **given: object) -> _Options:
    try:
        return validated(model, given)
    except SettingError as error:
        raise InputError(f"--{error}") from None
