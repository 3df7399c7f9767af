"""From an export folder to the report, and to other tools."""

import re
import shutil
from pathlib import Path

import frictionless
import openpyxl
import pytest

from auction_core.agents.seating import agent_moves
from auction_core.errors import InputError
from auction_core.game.commands import Play, Say, Start
from bidboard import load_export
from experiments.analysis.analysing import analyse
from experiments.analysis.power import Power
from experiments.analysis.report import checks
from experiments.analysis.writing import write_analysis
from experiments.export.reading import read_export
from experiments.export.workbook import write_workbook
from experiments.export.writing import write_export
from experiments.studies.measures import label
from experiments.studies.source import Source
from tests.labs import CONSENT_ONLY, Lab
from tests.logs import simulated
from tests.servers import Site, read_table

MANUAL = Path(__file__).parents[3] / "docs" / "measures.md"
PLANTED = '[game]\nsize = 4\ntrials = 2\nmatrices = "by-block"\n[agents]\nkind = "noisy"\n'
PLANTED += '[factors]\n"agents.precision" = [5, 0.005]'


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("analysis"))
    (site.folder / "study.toml").write_text(f'title = "A <b>$study$"\n{PLANTED}')
    for seed in (1, 2):
        site.run("simulate", "study.toml", "--teams", 8, "--seed", seed, "--out", f"run{seed}")
    site.run("analyze", "run1", "run2", "--out", "pooled")
    return site


@pytest.fixture(autouse=True)
def few_replays(monkeypatch):
    monkeypatch.setattr("experiments.analysis.analysing._PLAYS", 50)


def test_pooled_exports_show_a_planted_effect_with_no_database(site):
    trials = read_table(site.folder / "pooled", "trial_measures")
    assert [int(trial["trial"]) for trial in trials] == list(range(1, 33))
    gap = read_table(site.folder / "pooled", "comparisons")[0]
    assert (gap["measure"], gap["factor"], gap["teams"]) == ("gap", "agents.precision", "16")
    assert float(gap["ci_low"]) > 0
    assert float(gap["p_holm"]) < 0.01
    assert not (site.folder / "data").exists()


def test_the_report_is_one_file_and_each_figure_has_a_reading_and_a_copy_for_print(site):
    report = (site.folder / "pooled" / "report.html").read_text(encoding="utf-8")
    figures = re.findall(r'<figure id="([\w-]+)">', report)
    assert len(figures) == report.count("<svg") == report.count("(simulated teams).</b> ") == 10
    assert all((site.folder / "pooled" / "figures" / f"{name}.pdf").exists() for name in figures)
    assert not re.search(r'(src|href)="[^#]|<script|\bnan\b', report)
    assert "A &lt;b&gt;$study$" in report
    assert "λ = 0.005" in report


def test_the_manual_defines_every_measure_and_every_gap_has_a_reason(site):
    folder, manual = site.folder / "pooled", MANUAL.read_text(encoding="utf-8")
    reasons = {(r["table"], r["row"], r["measure"]) for r in read_table(folder, "missing")}
    for table, first in (("trial_measures", "value"), ("seat_measures", "moves")):
        for number, row in enumerate(read_table(folder, table), 1):
            measures = list(row)[list(row).index(first) :]
            assert [name for name in measures if f"`{name}`" not in manual] == []
            assert [
                m for m in measures if not row[m] and (table, str(number), m) not in reasons
            ] == []


def test_a_table_saved_again_by_excel_changes_nothing_but_a_cut_log_is_named(site, tmp_path):
    folder = shutil.copytree(site.folder / "run1", tmp_path / "copy")
    for table in folder.glob("*.csv"):
        table.write_bytes(table.read_text().replace(",", ";").encode("utf-16"))
    assert analyse([read_export(folder)]).trials.equals(
        analyse([read_export(site.folder / "run1")]).trials
    )
    log = folder / "events.jsonl"
    log.write_bytes(b"".join(log.read_bytes().splitlines(keepends=True)[:60])[:-9])
    done = site.run("analyze", folder, "--out", tmp_path / "out", check=False)
    assert "events.jsonl, line 60: this line is cut short" in done.stderr
    assert not (tmp_path / "out").exists()


def test_what_cannot_be_pooled_is_refused():
    with pytest.raises(InputError, match="given twice"):
        analyse([simulated(PLANTED, 2), simulated(PLANTED, 2)])
    with pytest.raises(InputError, match="other factors"):
        analyse([simulated(PLANTED, 2), simulated("", 1, seed=2)])


@pytest.mark.parametrize(("teams", "said"), [(1, "There is one team"), (4, "too few teams differ")])
def test_the_report_says_what_cannot_be_concluded(teams, said, tmp_path):
    write_analysis(analyse([simulated(PLANTED, teams)]), tmp_path)
    assert said in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.django_db
def test_unfinished_trials_and_those_that_agents_played_for_people_are_excluded(tmp_path):
    lab = Lab(teams=3, people=1, dms=1)
    people = [lab.join() for _ in range(2)]
    lab.tick()
    lab.sit(people[0])
    lab.command(Start())
    lab.command(Start(), team=2)
    while (table := lab.snapshot(2)).state.open_lines:
        lab.command(
            Play(1, table.state.round, next(agent_moves(table.state, 1)), "agent", "absence"), 2
        )
    analysis = analyse([read_export(lab.export(tmp_path / "export"))])
    assert analysis.trials["excluded"].tolist() == [
        "still running",
        "agents played for people",
        "never started",
    ]
    assert analysis.trials["regret"].isna().all()
    assert "nothing can be concluded" in " ".join(checks.caveats(analysis))
    write_analysis(analysis, tmp_path / "analysis")
    assert "1 (agents played for people)" in (tmp_path / "analysis" / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.django_db
def test_frames_and_the_workbook_have_peoples_text_exactly_and_never_as_a_formula(tmp_path):
    lab, text = (
        Lab(CONSENT_ONLY + '[[surveys]]\nname = "cohesion"', people=1, chat="true"),
        "=Søren(1)",
    )
    person = lab.join()
    lab.tick()
    lab.command(Start())
    lab.command(Say(1, text, "a"))
    lab.play(person)
    person.go_to("survey").send(
        **{f"q-{name}": 7 for name in ("as_one", "foresaw", "rivals", "again")}
    )
    folder = lab.export(tmp_path / "export")
    assert frictionless.validate(folder / "datapackage.json").valid
    assert "| `rivals` | My teammates felt" in (folder / "codebook.md").read_text(encoding="utf-8")

    frames = load_export(str(folder))
    assert frames["chat"]["text"].tolist() == [text]
    assert (frames["trials"]["value"].sum(), frames["moves"]["amount"][0]) == (432, 7.2)
    assert str(frames["moves"]["at"].dt.tz) == "UTC"
    write_workbook(read_export(folder), tmp_path / "book.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "book.xlsx")["chat"]["E2"]
    assert (cell.value, cell.data_type) == (text, "s")
    assert (
        analyse([read_export(folder)]).observed["survey_cohesion_cohesion"].mean()
        == (7 * 3 + 1) / 4
    )


def test_a_table_too_long_for_a_sheet_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr("experiments.export.workbook.MOST_ROWS", 20)
    write_export(simulated('[game]\nmatrix = "paper"', 1), tmp_path / "export")
    write_workbook(read_export(tmp_path / "export"), tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert (book["cells"].max_row, book["cells 2"].max_row) == (1 + 20, 1 + 5)


def test_power_grows_with_the_teams_for_a_real_effect_and_says_what_it_rests_on(site):
    (site.folder / "power.toml").write_text(
        f'title = "T"\nseed = 1\n{PLANTED}\nchat = [true, false]'
    )
    done = site.run("power", "power.toml", "--teams", "4,24", "--runs", 4)
    power = {
        (r["factor"], r["teams"]): float(r["power"])
        for r in read_table(site.folder / "power", "power")
    }
    assert (power["agents.precision", "4"], power["agents.precision", "24"]) == (0, 1)
    assert power["chat", "24"] <= 0.3
    assert power["agents.precision × chat", "24"] <= 0.3
    assert "rest on the agents" in done.stdout
    assert "agents are ideal" not in done.stderr
    assert (site.folder / "power" / "power.pdf").exists()


def test_power_warns_that_ideal_agents_show_no_effect_on_errors(site):
    (site.folder / "ideal.toml").write_text('title = "T"\n[factors]\nchat = [true, false]')
    assert "agents are ideal" in site.run("power", "ideal.toml", "--teams", 2, "--runs", 1).stderr


@pytest.mark.parametrize(("primary", "power"), [('["gap"]', 1), ('["gap", "excess_rounds"]', 0)])
def test_power_applies_the_correction_that_the_report_will(primary, power, tmp_path):
    # Four teams against four give p = 2/70 at best, which a correction for two takes past 0.05.
    study = PLANTED.replace("trials = 2", "trials = 12").replace("by-block", "shared")
    source = Source("s.toml", f'title = "T"\n{study}\n[analysis]\nprimary = {primary}')
    work = Power(source, "gap", (8,), runs=1, seed=1)
    work.finish([work.run_part(0, tmp_path)], tmp_path)
    assert float(read_table(tmp_path, "power")[0]["power"]) == power


def test_power_finds_an_interaction(tmp_path):
    study = f'title = "T"\n{PLANTED}\n"agents.kind" = ["ideal", "noisy"]'
    work = Power(Source("s.toml", study), "gap", (40,), runs=1, seed=1)
    work.finish([work.run_part(0, tmp_path)], tmp_path)
    power = {row["factor"]: row["power"] for row in read_table(tmp_path, "power")}
    assert power["agents.precision × agents.kind"] == "1"


def test_tables_alone_are_the_same_tables_and_need_no_drawing_library(site):
    site.env["PYTHONPROFILEIMPORTTIME"] = "1"
    imported = site.run("analyze", "run1", "run2", "--out", "quick", "--tables-only").stderr
    del site.env["PYTHONPROFILEIMPORTTIME"]
    assert ("pandas" in imported, "matplotlib" in imported) == (True, False)
    assert not (site.folder / "quick" / "report.html").exists()
    for name in ("comparisons", "learning", "trial_measures"):
        assert read_table(site.folder / "quick", name) == read_table(site.folder / "pooled", name)


def test_the_first_screen_has_one_figure_and_states_exactly_the_findings(site):
    report = (site.folder / "pooled" / "report.html").read_text(encoding="utf-8")
    first = report[: report.index('<h2 id="checks">')]
    assert first.count("<figure") == 1
    rows = read_table(site.folder / "pooled", "comparisons")
    found = [row["measure"] for row in rows if row["finding"] == "1"]
    stated = re.findall(r"<li>([^:<]+) was [^<]+ (?:higher|lower) with", first)
    assert stated == [label(measure) for measure in found]
    assert "gap" in found
    assert any(r["role"] == "exploratory" and float(r["p_value"] or 1) < 0.01 for r in rows)
    assert {row["role"] for row in rows if row["finding"] == "1"} == {"primary"}
    assert report.index('id="checks"') < report.index('id="exploratory"')
    assert "The draws were screened" in report
