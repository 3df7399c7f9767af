"""One change of a mission, as a study file gives it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from auction_core.errors import SettingError
from auction_core.game.changes import Change, ChangeKind, Trigger
from auction_core.game.setup import LARGEST_PRECISION, AlgorithmicKind
from auction_core.missions.orders import ChangeOrder
from auction_core.structures import Direction, Kind, Organisation
from experiments.studies.settings import hints_of, setting
from experiments.studies.values import (
    Flag,
    Keyword,
    Number,
    OneOrTwo,
    Seconds,
    Section,
    Whole,
    keyword,
)

MOST_CHANGES = 40
_Number = Annotated[Whole, Field(ge=1, le=1000)]
_NEW_TASKS, _RESTRUCTURE = ("kind", ("new-tasks",)), ("kind", ("restructure",))
_FAILS = ("kind", ("agent-fails",))
_DRAWN = "Drawn from the seed"


class After(Section):
    rounds: _Number | None = setting("After so many rounds", "Those of the stage before.")
    seconds: Annotated[Seconds, Field(gt=0)] | None = setting(
        "After so many seconds", "Those of the stage before."
    )


def _trigger(given: object) -> object:
    if keyword(given) == "complete":
        return "complete"
    try:
        if isinstance(given, dict) and len(given) == 1:
            return After.model_validate(given)
    except ValidationError:
        pass
    raise ValueError('Use "complete", or a number above 0 as in {rounds = 3} or {seconds = 90}')


class MissionChange(Section):
    kind: Annotated[ChangeKind, Keyword] = setting(
        "What happens",
        "Every change but a failing agent is announced.",
        ...,
        common=True,
        choices={
            "new-tasks": "New tasks replace some that are done",
            "asset-changes": "An asset gets new benefits",
            "asset-lost": "An asset is lost",
            "seat-lost": "A seat is lost",
            "restructure": "The team gets another structure",
            "link-cut": "A link of the network is cut",
            "agent-fails": "An agent fails, unannounced",
        },
    )
    after: Annotated[Literal["complete"] | After, BeforeValidator(_trigger)] = setting(
        "When it comes",
        "A team that completes its assignment sooner gets it at once.",
        "complete",
        common=True,
        choices={"complete": "When the assignment is complete"},
    )
    repeat: Annotated[Whole, Field(ge=1, le=MOST_CHANGES)] = setting(
        "How often", "The number of times in all.", 1, common=True
    )
    with_previous: Flag = setting(
        "Together with the change before", "Both then begin one stage.", False, common=True
    )
    count: _Number = setting("Tasks", "How many are new.", 1, common=True, only_if=_NEW_TASKS)
    tasks: Annotated[
        tuple[_Number, ...], BeforeValidator(lambda rows: [rows] if type(rows) is int else rows)
    ] = setting("Which tasks", "Their rows, as in 2, 5.", (), only_if=_NEW_TASKS, example=_DRAWN)
    asset: _Number | None = setting(
        "Which asset",
        "Its column. A lost asset that is drawn is one that the optimum uses.",
        only_if=("kind", ("asset-changes", "asset-lost")),
        example=_DRAWN,
    )
    seat: _Number | None = setting(
        "Which seat", "Its number.", only_if=("kind", ("seat-lost", "agent-fails")), example=_DRAWN
    )
    heir: _Number | None = setting(
        "Its cells go to",
        "The number of another decision maker's seat.",
        only_if=("kind", ("seat-lost",)),
        example="The next one",
    )
    structure: Annotated[Kind | None, Keyword] = setting(
        "New structure",
        "A seat with no part in it watches, and an agent takes any seat that it adds.",
        common=True,
        only_if=_RESTRUCTURE,
    )
    dms: OneOrTwo | None = setting(
        "Its decision makers",
        "How many share the matrix from then on.",
        only_if=_RESTRUCTURE,
        example="As many as before, or 2x2",
    )
    direction: Annotated[Direction | None, Keyword] = setting(
        "Who bids then",
        "If this changes, the auction starts again from zero prices.",
        only_if=_RESTRUCTURE,
        unset="As the structure suggests",
    )
    seat_map: tuple[tuple[Whole, ...], ...] | None = setting(
        "Its seat map", "For the custom structure.", only_if=_RESTRUCTURE
    )
    link: tuple[_Number, _Number] | None = setting(
        "Which link", "Its two seats, as in 1, 2.", only_if=("kind", ("link-cut",)), example=_DRAWN
    )
    becomes: Annotated[AlgorithmicKind, Keyword] = setting(
        "The agent becomes", "It keeps its pace.", "noisy", common=True, only_if=_FAILS
    )
    precision: Annotated[Number, Field(le=LARGEST_PRECISION)] = setting(
        "Its precision then", "For a noisy agent. 0 is at random.", 0.02, only_if=_FAILS
    )

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        given = self.model_fields_set
        for key, declared in type(self).model_fields.items():
            if key in given and (only := hints_of(declared).only_if) and self.kind not in only[1]:
                raise ValueError(f"A change of the kind {self.kind} takes no {key}. Leave it out")
        if self.kind == "restructure" and not self.structure:
            raise ValueError("Name the new structure")
        if self.with_previous and (self.after != "complete" or self.repeat > 1):
            raise ValueError("It comes with the change before it, so it takes no after or repeat")
        if self.tasks and "count" in given and self.count != len(self.tasks):
            raise ValueError(f"Its count is {self.count}, but it names {len(self.tasks)} tasks")
        return self

    def order(self, key: str) -> ChangeOrder:
        link = (min(self.link), max(self.link)) if self.link else None
        after = self.after if isinstance(self.after, After) else After()
        return ChangeOrder(
            key=key,
            named=Change(self.kind, self.tasks, self.asset, self.seat, self.heir, link),
            after=None if self.with_previous else Trigger(after.rounds, after.seconds),
            count=self.count,
            organisation=self.structure
            and Organisation(self.structure, self.dms, self.direction, seat_map=self.seat_map),
            becomes=self.becomes,
            precision=self.precision,
        )


def orders_of(changes: Sequence[MissionChange]) -> Iterator[ChangeOrder]:
    """Yield each change as often as it comes."""
    if changes and changes[0].with_previous:
        raise SettingError("changes[1].with_previous", "is true, but no change comes before it.")
    if (count := sum(change.repeat for change in changes)) > MOST_CHANGES:
        raise SettingError("changes", f"come to {count} in all. Use at most {MOST_CHANGES}.")
    for number, change in enumerate(changes, 1):
        yield from [change.order(f"changes[{number}]")] * change.repeat


def summary_of(changes: Sequence[MissionChange]) -> str:
    """Return a short name for a list of changes, such as "new-tasks×2+asset-lost"."""
    runs = groupby(change.kind for change in changes for _ in range(change.repeat))
    counted = ((kind, len(list(run))) for kind, run in runs)
    return "+".join(kind + f"×{count}" * (count > 1) for kind, count in counted) or "none"
