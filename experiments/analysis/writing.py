"""The analysis's folder: tidy tables, the report, and its figures for print."""

import csv
import math
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

import pandas as pd

from auction_core.delays import UnitCosts
from auction_core.errors import InputError
from experiments.analysis.analysing import Analysis
from experiments.analysis.human_delays import Prediction
from experiments.export.columns import factor_column
from experiments.export.package import PACKAGE
from experiments.spreadsheets import csv_field

_R_SCRIPT = "mixed_model.R"


def write_analysis(analysis: Analysis, folder: Path) -> list[str]:
    """Write the report and all tables, and return their names. Earlier ones are replaced."""
    from experiments.analysis.report.page import write_report  # Tables alone need no Matplotlib.

    measured = analysis.measured
    tables = {
        "round_measures": measured.rounds.frame(),
        "move_measures": measured.moves.frame(),
        "seat_measures": measured.seats.frame(),
        "displacements": pd.DataFrame(
            [(*key, count) for key, count in sorted(measured.displaced.items())],
            columns=["treatment", "by_seat", "of_seat", "count"],
        ),
        "fitted_agents": fitted_agents(analysis),
        "predicted_delays": pd.DataFrame(analysis.predictions, columns=list(Prediction._fields)),
    }
    names = write_tables(analysis, folder)
    with _explaining_failures(folder):
        names += [write_table(table, folder / f"{name}.csv") for name, table in tables.items()]
        if analysis.costs:
            names.append(_write_profile(analysis.costs, folder))
        return [*write_report(analysis, folder), *names]


def fitted_agents(analysis: Analysis) -> pd.DataFrame:
    agents = analysis.measured.agents.frame()
    return agents[(agents["actor"] == "human") == (analysis.modelled == "human")]


def write_tables(analysis: Analysis, folder: Path) -> list[str]:
    """Write the tables that need no replay of a trial, and return their names."""
    tables = {
        "comparisons": analysis.comparisons,
        "interactions": analysis.interactions,
        "learning": analysis.learning,
        "trial_measures": analysis.trials,
        "stage_measures": analysis.measured.stages.frame(),
        "message_measures": analysis.measured.messages.frame(),
        "observations": _observations(analysis),
        "team_scales": analysis.measured.team_scales.frame(),
        "scales": analysis.scales.frame(),
        "missing": pd.DataFrame(_missing(analysis), columns=["table", "row", "measure", "reason"]),
    }
    with _explaining_failures(folder):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _R_SCRIPT).write_bytes((files(__package__) / _R_SCRIPT).read_bytes())
        names = [write_table(table, folder / f"{name}.csv") for name, table in tables.items()]
        return [*names, _R_SCRIPT]


@contextmanager
def _explaining_failures(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be written: {error.strerror}. Close it if it is "
            "open, or name another folder."
        ) from None


def _observations(analysis: Analysis) -> pd.DataFrame:
    """Return the data behind the primary comparisons, so that other programs can check them."""
    design = ["session", "team", "trial", "treatment", "block", "stratum", "period", "matrix"]
    factors = map(factor_column, analysis.factors.levels)
    observed = analysis.observed
    if not analysis.has_common_matrices:  # Then no program should pair trials across treatments.
        keys = observed[["matrix", "puzzle"]].fillna(0)
        observed = observed.assign(matrix=keys.groupby([*keys], sort=False).ngroup() + 1)
    return observed.reindex(columns=[*design, *factors, *analysis.study.primary])


def check_destination(folder: Path) -> None:
    if folder.is_file() or (folder / PACKAGE).exists():
        raise InputError(
            f"{folder}: is {'a file' if folder.is_file() else 'an export'}. Name another folder, "
            "as in --out analysis."
        )


def write_table(table: pd.DataFrame, path: Path) -> str:
    """Write a table as CSV, and return the file's name."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.columns)
        writer.writerows(map(_field, row) for row in table.itertuples(index=False, name=None))
    return path.name


def _field(cell: float | str) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell + 0:.15g}"
    return csv_field(cell)


def _missing(analysis: Analysis) -> Iterator[tuple[str, int, str, str]]:
    measured = analysis.measured
    sheets = {
        "trial_measures": measured.trials,
        "seat_measures": measured.seats,
        "team_scales": measured.team_scales,
        "scales": analysis.scales,
        "stage_measures": measured.stages,
    }
    for name, sheet in sheets.items():
        yield from ((name, row + 1, measure, reason) for row, measure, reason in sheet.missing)
    no_planner = "it was not completed, or no centralized trial matches it"
    for row in analysis.included.index[analysis.included["speedup"].isna()]:
        yield from (("trial_measures", row + 1, m, no_planner) for m in ("speedup", "efficiency"))


def _write_profile(costs: UnitCosts, folder: Path) -> str:
    # A profile's cell must cost something, or there would be no work to share.
    seconds = {"cell": max(costs.cell.seconds, 1e-6), "offer": costs.offer.seconds}
    seconds |= {"message": costs.message.seconds, "bid": 0, "post": 0, "number": 0}
    lines = ['base = "people"', *(f"{name} = {cost:.6f}" for name, cost in seconds.items())]
    (folder / "unit_costs.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return "unit_costs.toml"
