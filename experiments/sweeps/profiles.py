"""Where unit costs come from: this machine, a named profile, or a user's file."""

from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from auction_core.delays import Cost, UnitCosts
from auction_core.errors import InputError
from experiments.studies.source import read_source

_COSTS = ("cell", "offer", "bid", "post", "message", "number")
_LONGEST = 86_400
_BITS = 64


def _assumed(name: str, *seconds: float) -> UnitCosts:
    costs = (Cost(float(f"{each:.3g}"), "assumed") for each in seconds)
    return UnitCosts(name=name, **dict(zip(_COSTS, costs, strict=True)))


_COMPUTERS = (0.3e-9, 15e-9, 3e-9, 5e-9)
_ASSUMED = (
    _assumed("lan", *_COMPUTERS, 100e-6, _BITS / 1e9),
    _assumed("radio", *_COMPUTERS, 0.1, _BITS / 9600),
    _assumed("people", 1, 2, 1, 2, 1, _BITS / 1e6),
)
PROFILE_NAMES = ("calibrated", *(profile.name for profile in _ASSUMED))


@cache
def calibrated() -> UnitCosts:
    """Return this machine's costs, with a pipe as the link. The first call may compile kernels."""
    from experiments.sweeps.calibration import measure

    return measure()


def load_profile(name_or_path: str) -> UnitCosts:
    """Return the profile with one of `PROFILE_NAMES`, or the one in a TOML file."""
    if name_or_path in PROFILE_NAMES:
        return _named(name_or_path)
    path = Path(name_or_path)
    if not path.suffix and not path.is_file():
        raise InputError(
            f"There is no profile {name_or_path!r}. Use {_listed(PROFILE_NAMES)}, or a TOML file."
        )
    given = read_source(path).parsed()
    base = given.pop("base", "calibrated")
    if base not in PROFILE_NAMES:
        raise InputError(f"{path.name}: base is {base!r}. Use {_listed(PROFILE_NAMES)}.")
    if not given:
        raise InputError(f"{path.name}: gives no cost. Add a line such as message = 0.05.")
    costs = {key: _given(path.name, key, seconds) for key, seconds in given.items()}
    return replace(_named(base), name=path.stem, **costs)


def _named(name: str) -> UnitCosts:
    return next((profile for profile in _ASSUMED if profile.name == name), None) or calibrated()


def _given(file: str, key: str, seconds: Any) -> Cost:
    if key not in _COSTS:
        raise InputError(f"{file}: {key} is not a cost. Use {_listed(_COSTS)}.")
    if type(seconds) not in (int, Decimal):
        raise InputError(f"{file}: {key} is {seconds!r}. Give seconds as a number, as in 0.05.")
    if not (Decimal(seconds).is_finite() and 0 <= seconds <= _LONGEST):
        raise InputError(f"{file}: {key} is {seconds}. Use from 0 to {_LONGEST:,} seconds.")
    if key == "cell" and not float(seconds):
        raise InputError(f"{file}: cell is 0, which leaves no work to share. Use more than 0.")
    return Cost(float(seconds), "given")


def _listed(names: tuple[str, ...]) -> str:
    return f"{', '.join(names[:-1])} or {names[-1]}"
