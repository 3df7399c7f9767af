"""The reproduction's files: figures, tables, and one page that holds them all."""

from base64 import b64encode
from html import escape
from pathlib import Path

from msgspec.structs import astuple

from auction_core.delays import duration
from experiments.sweeps.charts import save
from experiments.sweeps.outcomes import write_outcomes
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.comparisons import ReportTable, TableEntry, Unit, tables
from experiments.sweeps.reproduction.figures import ReportFigure, pictures
from experiments.sweeps.reproduction.findings import Finding, findings
from experiments.sweeps.reproduction.readings import ASSUMPTIONS
from experiments.sweeps.reproduction.results import RunResults
from experiments.sweeps.summary import SummaryRow
from experiments.sweeps.tables import write_csv

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 58rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% }
div { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: left;
  vertical-align: top }
.seconds, .ratio { text-align: right }
td.seconds, td b { white-space: nowrap }
"""


def write_report(results: RunResults, seed: int, folder: Path) -> list[str]:
    """Write the figures, the tables and the page, and return the names of the files."""
    drawn, tabled = pictures(results), tables(results)
    for picture in drawn:
        save(picture.figure, folder / picture.file)
    for table in tabled:
        write_csv(folder / table.file, [column.name for column in table.columns], table.rows)
    sizes = sorted({*paper.CASE_2_SIZES, *paper.CASE_3_SIZES})
    means = ((size, *astuple(row)) for size in sizes for row in results.at(size).rows())
    write_csv(folder / "means.csv", ("size", *SummaryRow.__struct_fields__), means)
    runs = (run for each in results.at().outcomes.values() for run in each)
    write_outcomes(folder / "case-1-runs.csv", runs, results.costs)

    sections = [
        _findings(findings(results)),
        _basis(results),
        *(_picture(picture, folder) for picture in drawn),
        *map(_table, tabled),
    ]
    (folder / "report.html").write_text(_page(results, seed, sections), encoding="utf-8")
    files = [*(picture.file for picture in drawn), *(table.file for table in tabled)]
    return ["report.html", *files, "means.csv", "case-1-runs.csv"]


def _page(results: RunResults, seed: int, sections: list[str]) -> str:
    body = "\n".join(sections)
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The paper's experiments, run again</title>
<style>{_STYLE}</style>
<main>
<h1>The paper's experiments, run again</h1>
<p>Cases 1, 2 and 3 of Park, An, Pattipati and Kleinman, <cite>Distributed Auction Algorithms for
the Assignment Problem with Partial Information</cite>. These are means over {len(results.runs)}
Monte Carlo runs with seed {seed}; the paper has {paper.RUNS}. Its seconds are MATLAB's on another
machine, so compare speedups and shapes.</p>
{body}
</main>
</html>
"""


def _findings(found: list[Finding]) -> str:
    rows = "\n".join(
        f"<tr><td>{escape(each.claim)}<td><b>{each.holds}</b><td>{escape(each.evidence)}"
        for each in found
    )
    return (
        "<h2>Findings</h2><p>The verdicts are for the main reading and the unit costs below. Lists "
        f"of four are in the order {', '.join(paper.STRUCTURES)}.</p>"
        f"<div><table><tr><th>The paper says<th>Holds<th>Here\n{rows}</table></div>"
    )


def _basis(results: RunResults) -> str:
    items = "\n".join(f"<li>{escape(each)}" for each in (*results.costs.basis(), *ASSUMPTIONS))
    return f"<h2>What was counted, measured and assumed</h2><ul>{items}</ul>"


def _picture(picture: ReportFigure, folder: Path) -> str:
    caption, svg = escape(picture.caption), b64encode((folder / picture.file).read_bytes()).decode()
    return f'<h2>{caption}</h2><img alt="{caption}" src="data:image/svg+xml;base64,{svg}">'


def _table(table: ReportTable) -> str:
    head = "".join(
        f'<th class="{column.unit}">{column.name.replace("_", " ").replace("dms", "DMs")}'
        for column in table.columns
    )
    rows = "\n".join(
        "<tr>"
        + "".join(
            f'<td class="{column.unit}">{_shown(cell, column.unit)}'
            for cell, column in zip(row, table.columns, strict=True)
        )
        for row in table.rows
    )
    return (
        f"<h2>{escape(table.title)}</h2><p>{escape(table.note)}</p>"
        f"<div><table><tr>{head}\n{rows}</table></div>"
    )


def _shown(cell: TableEntry, unit: Unit) -> str:
    match cell:
        case None:
            return "–"
        case str():
            return escape(cell)
        case _ if unit == "seconds":
            return duration(cell)
        case _:
            return f"{cell:#.2g}" if unit == "ratio" else f"{cell:,}"
