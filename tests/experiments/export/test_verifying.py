import re
import zlib
from dataclasses import replace

import pytest

from auction_core.errors import InputError
from experiments.export import rows, verifying
from experiments.export.columns import Column
from experiments.export.tables import tables
from experiments.export.verifying import verify_export

# Lines 1 to 3 are the session's. Line 4 opens the trial, 5 the round, and 6 is the first bid.
# In all: 3 + trial_opened + 4 rounds × (round_opened + awarded) + 9 bids + trial_ended.
LINES = 3 + 1 + 4 * 2 + 9 + 1
NEW_COLUMN = Column("later", "integer", "A column that a later version adds.")


def edit(path, change):
    path.write_bytes(b"".join(change(path.read_bytes().splitlines(keepends=True))))


def replacing(number, old, new, seal=False):
    def change(lines):
        assert old in lines[number - 1]
        line = lines[number - 1].replace(old, new)
        if seal:
            start = line[: line.rindex(b',"crc":')]
            line = start + b',"crc":"%08x"}\n' % zlib.crc32(start)
        return [*lines[: number - 1], line, *lines[number:]]

    return change


def test_an_untouched_export_verifies(folder):
    assert +verify_export(folder) == {
        "events.jsonl": LINES,
        "trials.csv": 1,
        "cells.csv": 5 * 5,
        "moves.csv": 5 + 2 + 1 + 1,
        "rounds.csv": 4,
        "stages.csv": 1,
        "stage_cells.csv": 5 * 5,
        "holdings.csv": 5,
    }


@pytest.mark.parametrize(
    ("change", "line", "cause"),
    [
        (lambda lines: [], 1, "ends here"),
        (lambda lines: lines[:6], 7, "ends here"),
        (lambda lines: [*lines[:6], lines[6][:50]], 7, "cut short"),
        (lambda lines: lines[:5] + lines[6:], 6, "event 3 should be here"),
        (lambda lines: [*lines[:5], lines[6], lines[5], *lines[7:]], 6, "event 3 should be here"),
        (lambda lines: [*lines[:5], b"\n", *lines[5:]], 6, "not an event"),
        (lambda lines: [*lines, lines[-1]], LINES + 1, "goes on"),
        (lambda lines: [*lines, b"\n", lines[-1]], LINES + 1, "not an event"),
        (replacing(6, b":7.2", b":7.3"), 6, "checksum"),
        (replacing(6, b"agent", b"ag\xffnt"), 6, "not an event"),
        (replacing(6, b":7.2", b":0.1", seal=True), 6, "the rules refuse"),
        (replacing(6, b'"seat":1', b'"seat":2', seal=True), 6, "the rules refuse"),
        (replacing(6, b'"prize":5', b'"prize":9', seal=True), 6, "the rules refuse"),
        (replacing(6, b"simulated-1", b"simulated-2", seal=True), 6, "not from the session"),
        (replacing(6, b'"format":1', b'"format":2', seal=True), 6, "Upgrade"),
        (replacing(6, b'"format":1', b'"format":0', seal=True), 6, "format 0"),
        (replacing(4, b"[1,1,1,1,1]", b"[1,1,1,1,1,1]", seal=True), 4, "cannot play"),
    ],
)
def test_damage_to_the_log_is_reported_by_line(folder, change, line, cause):
    edit(folder / "events.jsonl", change)
    with pytest.raises(InputError, match=rf"events\.jsonl, line {line}: .*{cause}"):
        verify_export(folder)


@pytest.mark.parametrize(
    ("name", "change", "report"),
    [
        ("moves.csv", replacing(2, b",7.2,", b",7.3,"), ", line 2: amount is '7.3'"),
        ("trials.csv", replacing(2, b",432,432,", b",433,432,"), ", line 2: value is '433'"),
        ("cells.csv", replacing(1, b",", b";"), ", line 1: these are not the columns"),
        ("cells.csv", lambda lines: lines[:-1], ", line 25: the table ends"),
        ("rounds.csv", lambda lines: [*lines, lines[-1]], ", line 6: this row is not in the log"),
        ("rounds.csv", lambda lines: [b"\xef\xbb\xbf", *lines], ": agrees with the log, but not"),
    ],
)
def test_an_altered_table_is_reported_by_file_and_line(folder, name, change, report):
    edit(folder / name, change)
    with pytest.raises(InputError, match=re.escape(name + report)):
        verify_export(folder)


@pytest.mark.parametrize("name", ["events.jsonl", "moves.csv", "datapackage.json"])
def test_a_missing_file_is_named(folder, name):
    (folder / name).unlink()
    with pytest.raises(InputError, match=name):
        verify_export(folder)


def test_an_export_still_verifies_when_its_tables_have_gained_a_column_and_a_table(
    folder, monkeypatch
):
    def later_tables(log):
        *kept, last = [replace(t, columns=(*t.columns, NEW_COLUMN)) for t in tables(log)]
        return [*kept, last, replace(last, name="later", in_every_export=False)]

    monkeypatch.setattr(verifying, "tables", later_tables)
    monkeypatch.setattr(rows, "tables", later_tables)
    assert verify_export(folder)["moves.csv"] == 9
    edit(folder / "moves.csv", replacing(2, b",7.2,", b",7.3,"))
    with pytest.raises(InputError, match=r"amount is '7\.3'"):
        verify_export(folder)


def test_an_export_with_columns_from_a_newer_version_asks_for_an_upgrade(folder, monkeypatch):
    def earlier_tables(log):
        return [replace(table, columns=table.columns[:-1]) for table in tables(log)]

    monkeypatch.setattr(verifying, "tables", earlier_tables)
    with pytest.raises(InputError, match="newer bidboard"):
        verify_export(folder)
