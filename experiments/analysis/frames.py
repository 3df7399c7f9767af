"""An export folder as pandas frames."""

from collections import defaultdict
from os import PathLike
from pathlib import Path

import pandas as pd

from experiments.export.reading import read_export
from experiments.export.rows import tabulate
from experiments.export.tables import tables
from experiments.spreadsheets import FieldValue

_TYPES = {
    "integer": "Int64",
    "number": "float64",
    "string": "string",
    "datetime": "datetime64[us, UTC]",
}


def load_export(folder: str | PathLike[str]) -> dict[str, pd.DataFrame]:
    """Return every table of an export, keyed by its name: "trials", "moves", "surveys" and so on.

    They are worked out from the log, so text is exactly as it was written, and a table that was
    saved again from a spreadsheet changes nothing. Raises `ValueError` for a damaged log.
    """
    log = read_export(Path(folder))
    rows: dict[str, list[list[FieldValue]]] = defaultdict(list)
    for _, tabled in tabulate(log):
        for name, more in tabled.items():
            rows[name] += more
    return {
        table.name: pd.DataFrame(
            rows[table.file], columns=[column.name for column in table.columns], dtype=object
        ).astype({column.name: _TYPES[column.type] for column in table.columns})
        for table in tables(log)
    }
