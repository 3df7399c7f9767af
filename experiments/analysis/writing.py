"""The analysis's folder: tidy tables, the report, and its figures for print."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from auction_core.delays import UnitCosts
from auction_core.errors import InputError
from experiments.analysis.analysing import Analysis
from experiments.analysis.human_delays import Prediction
from experiments.analysis.report.page import write_report
from experiments.records.package import PACKAGE
from experiments.records.rows import csv_field


def write_analysis(analysis: Analysis, folder: Path) -> list[str]:
    """Returns the files' names. Those of an earlier analysis there are replaced."""
    measured, agents = analysis.measured, analysis.measured.agents.frame()
    tables = {
        "trial_measures": analysis.trials,
        "round_measures": measured.rounds.frame(),
        "move_measures": measured.moves.frame(),
        "seat_measures": measured.seats.frame(),
        "comparisons": analysis.comparisons,
        "interactions": analysis.interactions,
        "learning": analysis.learning,
        "displacements": pd.DataFrame(
            [(*key, count) for key, count in sorted(measured.displaced.items())],
            columns=["treatment", "by_seat", "of_seat", "count"],
        ),
        "team_scales": measured.team_scales.frame(),
        "scales": analysis.scales.frame(),
        "fitted_agents": agents[agents["actor"] == analysis.modelled],
        "predicted_delays": pd.DataFrame(analysis.predictions, columns=list(Prediction._fields)),
        "missing": pd.DataFrame(_missing(analysis), columns=["table", "row", "measure", "reason"]),
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            write_table(table, folder / f"{name}.csv")
        names = [*write_report(analysis, folder), *(f"{name}.csv" for name in tables)]
        if analysis.costs:
            names.append(_write_profile(analysis.costs, folder))
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be written: {error.strerror}. Close it if it is "
            "open, or name another folder."
        ) from None
    return names


def check_destination(folder: Path) -> None:
    if folder.is_file() or (folder / PACKAGE).exists():
        raise InputError(
            f"{folder}: is {'a file' if folder.is_file() else 'an export'}. Name another folder, "
            "as in --out analysis."
        )


def write_table(table: pd.DataFrame, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.columns)
        writer.writerows(map(_field, row) for row in table.itertuples(index=False, name=None))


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
