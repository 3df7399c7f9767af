"""A file of agents that were fitted to people, as `bidboard analyze` writes it."""

import csv
import re

from auction_core.errors import InputError, SettingError
from experiments.studies.schema import Agents
from experiments.studies.validation_errors import validated

TRAITS = ("precision", "raise_factor", "scatter", "passing", "pace", "pace_scatter")
Traits = dict[str, float]
_MOST_TITLES = 20
_SUMMARY = re.compile(
    r"((grand )?totals?|sum|summe|gesamt(ergebnis)?|mean|average|mittelwert|median|sd|all):?",
    re.IGNORECASE,
)


def read_fitted(text: str, refuse_sums: bool = True) -> tuple[Traits, ...]:
    """Return the traits of each agent. The file may have been edited and saved in a spreadsheet."""
    lines = text.splitlines()
    # Any lines above the header are titles.
    above = max(
        range(min(len(lines), _MOST_TITLES + 1)), key=lambda n: _traits_in(lines[n]), default=0
    )
    lines = lines[above:]
    reader = csv.reader(lines, delimiter=max(",;\t", key=(lines or [""])[0].count))
    try:
        rows = [(above + reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise InputError(f"Line {above + reader.line_num} is not CSV: {error}.") from None
    header = [name.strip().lower() for name in rows[0][1]] if rows else []
    if lacking := [trait for trait in TRAITS if header.count(trait) != 1]:
        raise InputError(
            f"It needs one column named {lacking[0]}, in line {above + 1}. Use a fitted_agents.csv."
        )
    if len(rows) < 2:
        raise InputError("It has no agents. Keep at least one row.")
    agents = []
    for line, row in rows[1:]:
        label = next((cell for cell in map(str.strip, row) if cell), "")
        if refuse_sums and _SUMMARY.fullmatch(label):
            raise InputError(f"Line {line} is headed {label}, so it is no agent. Remove that row.")
        # No trait is ever written with a mark for thousands, so a comma is a decimal one.
        cells = dict(zip(header, (cell.strip().replace(",", ".") for cell in row), strict=False))
        try:
            agent = validated(Agents, {trait: cells.get(trait, "") for trait in TRAITS})
        except SettingError as error:
            raise InputError(f"In line {line}, {error}") from None
        agents.append({trait: getattr(agent, trait) for trait in TRAITS})
    return tuple(agents)


def _traits_in(line: str) -> int:
    return len(set(TRAITS).intersection(re.findall(r"\w+", line.lower())))
