"""What else changes with a factor, so that a study cannot tell the two apart."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from experiments.studies.treatments import Treatment
from experiments.studies.validation_errors import spelled


def _coordinator(treatment: Treatment) -> str:
    seat = treatment.structure.coordinator
    return "none" if seat is None else "a person" if seat in treatment.people else "an agent"


def _agent_count(treatment: Treatment) -> int:
    """Count the agents among the DMs. The coordinator is a separate feature."""
    return sum(seat not in treatment.people for seat in range(1, treatment.structure.dms + 1))


def _dms_with_a_choice(treatment: Treatment) -> int:
    """Count the DMs that have a choice to make on some line.

    A DM has no choice with one cell on a line, or with two cells on a split line, where it offers
    both.
    """
    structure = treatment.structure
    return sum(
        any(
            len(structure.prizes_of(seat, bidder)) > 1 + structure.is_split(bidder)
            for bidder in structure.bidders_of[seat]
        )
        for seat in range(1, structure.dms + 1)
    )


# For each feature: the factors that change it on purpose, and a function that reads it.
_FEATURES: dict[str, tuple[tuple[str, ...], Callable[[Treatment], object]]] = {
    "the direction of bidding": (("direction",), lambda t: t.structure.direction),
    "who coordinates": ((), _coordinator),
    "the number of decision makers": (("dms",), lambda t: t.structure.dms),
    "how many decision makers have too few cells to make any choice": (
        (),
        lambda t: t.structure.dms - _dms_with_a_choice(t),
    ),
    "the number of people": (("people", "dms"), lambda t: len(t.people)),
    "the number of agents": (("people",), _agent_count),
    "the size of the matrix": (("size",), lambda t: "{}×{}".format(*t.shape)),
    "the round limit": (("round_limit",), lambda t: t.settings.round_limit),
    "the agents' pace": (("agents.pace",), lambda t: f"{t.agents.pace:g} s"),
}
_ALREADY_DESCRIBED = {
    *(f"game.{key}" for key in ("direction", "dms", "people", "size", "round_limit")),
    "agents.pace",
}


def confounds(treatments: Sequence[Treatment], factors: Iterable[str] = ()) -> Iterator[str]:
    """Yield a sentence for each factor with which something else changes.

    Without `factors`, all of the study's factors are checked.
    """
    for factor in factors or treatments[0].levels:
        found = dict(_changing_with(factor, treatments))
        if found:
            listed = "; ".join(f"{name} ({values})" for name, values in found.items())
            yield (
                f"More than {factor} changes between its levels: {listed}. The study cannot tell "
                "their effects apart."
            )


def _changing_with(factor: str, treatments: Sequence[Treatment]) -> Iterator[tuple[str, str]]:
    """Yield each feature that differs among treatments which differ in this factor alone."""
    rows = defaultdict(list)
    for treatment in treatments:
        others = (level for name, level in treatment.levels.items() if name != factor)
        rows[*others].append(treatment)
    for row in rows.values():
        described = [_describe(treatment, factor) for treatment in row]
        for name in described[0]:
            levels = defaultdict(list)
            for treatment, features in zip(row, described, strict=True):
                levels[features[name]].append(treatment.levels[factor])
            if len(levels) > 1:
                yield name, ", but ".join(f"{v} with {', '.join(own)}" for v, own in levels.items())


def _describe(treatment: Treatment, factor: str) -> dict[str, str]:
    features = {
        name: str(read(treatment))
        for name, (own_factors, read) in _FEATURES.items()
        if factor not in own_factors
    }
    # These can differ only through the study's [levels].
    for section in ("game", "agents", "pay", "pages"):
        for key, value in getattr(treatment.file, section):
            name = f"{section}.{key}"
            if name not in _ALREADY_DESCRIBED and name.removeprefix("game.") != factor:
                features[name] = "nothing" if value is None else spelled(value)[:40]
    return features
