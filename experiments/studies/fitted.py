"""A file of agents that were fitted to people, as `bidboard analyze` writes it."""

from auction_core.errors import InputError, SettingError
from auction_core.matrix_files import ReadingOptions
from auction_core.matrix_files.records import parse_records
from experiments.studies.schema import Agents
from experiments.studies.source import Traits
from experiments.studies.validation_errors import validated

TRAITS = ("precision", "raise_factor", "scatter", "passing", "pace", "pace_scatter")


def read_fitted(
    content: bytes, name: str, options: ReadingOptions
) -> tuple[tuple[Traits, ...], list[str]]:
    """Return the traits of each agent, and notes for the user on how the file was read."""
    records, notes = parse_records(content, name, TRAITS, options)
    if not records:
        raise InputError(f"{name} has no agents. Keep at least one row.")
    agents = []
    for row, cells in records.items():
        try:
            agents.append(as_traits(cells))
        except SettingError as error:
            raise InputError(f"{name}, row {row}: {error}") from None
    return tuple(agents), [f"{name}: {note}" for note in notes]


def as_traits(cells: dict[str, str]) -> Traits:
    agent = validated(Agents, cells)
    return {trait: getattr(agent, trait) for trait in TRAITS}
