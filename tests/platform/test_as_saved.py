"""The commands, on the outside files that are kept as people saved them."""

import csv
import re
import subprocess
import sys

import pytest

from tests.servers import Site, eventually

PAGE = "t: 1 treatment"
# For each file: whether the command succeeds, and what it prints. The tests of studies check what
# the three pages show.
RESULTS = {
    "id-column.csv": (True, "3 tasks × 3 assets", "Value: 24"),
    "long-list-numbers.csv": (True, "2 tasks × 2 assets", "Value: 16"),
    "totals-pandas-all.csv": (True, "Left out row 5 as totals", "Value: 24"),
    "totals-row-column.csv": (True, "Left out row 5 as totals", "Value: 24"),
    "front-matter.toml": (True, PAGE),
    "comment.toml": (True, PAGE),
    "size-line-two-columns.txt": (True, "3 tasks × 2 assets", "Took row 1 as the size"),
    "hidden-row.xlsx": (True, "Read the hidden row 3", "pass --hidden skip"),
    "fitted-total.toml": (False, "row 4: this row looks like a total"),
    "numbered-workers.csv": (True, "3 tasks × 3 assets", "Value: 24"),
    "long-list-names.csv": (True, "2 tasks × 2 assets", "Value: 16"),
    "markdown-table.md": (True, "Value: 24"),
    "r-print.txt": (True, "Value: 24"),
    "numpy-print.txt": (True, "Value: 24"),
    "euro-semicolons.csv": (True, "Value: 16"),
    "titles-21.csv": (False, "The limit is 20 title rows"),
    "deep-list.toml": (False, "The limit on nesting is 20 levels"),
    "embedded-picture.toml": (True, PAGE),
    "fitted-title.toml": (True, "Skipped row 1 as a title"),
}


@pytest.fixture
def folder(shared_data):
    return shared_data / "as-saved"


def test_every_listed_file_has_a_test(folder):
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        listed = {row["file"] for row in csv.DictReader(file, delimiter="\t")}
    assert listed == {*RESULTS, "chinese-levels.toml", "slow-check.toml"}


@pytest.mark.parametrize("name", RESULTS)
def test_a_file_gives_its_listed_result(folder, tmp_path, name):
    succeeds, *phrases = RESULTS[name]
    command = "check" if name.endswith(".toml") else "solve"
    done = Site(tmp_path).run(command, folder / name, check=False)
    assert (done.returncode == 0) == succeeds, done.stderr
    assert [phrase for phrase in phrases if phrase not in done.stderr + done.stdout] == []


def test_chinese_labels_are_drawn_in_a_font_that_has_them_or_get_a_warning(folder, tmp_path):
    site = Site(tmp_path)
    site.run("simulate", folder / "chinese-levels.toml", "--teams", 4, "--out", "log")
    said = site.run("analyze", "log", "--out", "report").stderr
    figure = (tmp_path / "report" / "figures" / "outcomes.pdf").read_bytes()
    fonts = set(re.findall(rb"/BaseFont /\w+\+([\w-]+)", figure))
    has_another_font = any(not font.startswith((b"DejaVu", b"LastResort")) for font in fonts)
    assert has_another_font or "救" in said


def test_a_slow_check_shows_its_progress(folder, tmp_path):
    command = [sys.executable, "-m", "bidboard", "check", folder / "slow-check.toml"]
    said = tmp_path / "said.txt"
    with said.open("wb") as file, subprocess.Popen(command, stdout=file, stderr=file) as process:
        try:
            assert eventually(
                lambda: re.search(r"of 1,000, about|1 treatment", said.read_text()), 60
            )
        finally:
            process.kill()
