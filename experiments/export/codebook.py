"""`codebook.md`: every table, column and survey question of an export, for people to read."""

import re
from collections.abc import Iterator
from pathlib import Path

from experiments.eventlog.logs import SessionLog
from experiments.export.tables import tables
from experiments.studies.questions import Question

CODEBOOK = "codebook.md"


def write_codebook(folder: Path, log: SessionLog) -> None:
    (folder / CODEBOOK).write_text("\n".join(_lines(log)) + "\n", encoding="utf-8", newline="\n")


def _lines(log: SessionLog) -> Iterator[str]:
    yield f"# Codebook: {_plain(log.opened.title)}\n"
    yield f"Session {log.entries[0].session}." + " The teams are simulated." * log.opened.simulated
    yield "Everything counts from 1. An empty field is a missing value. Text that a spreadsheet"
    yield "would run as a formula has an apostrophe before it; `events.jsonl` has it exactly."
    for table in tables(log):
        yield f"\n## {table.file}\n\n{table.description}\n"
        yield "| Column | Type | Meaning |\n| --- | --- | --- |"
        yield from (f"| `{c.name}` | {c.type} | {_plain(c.description)} |" for c in table.columns)
    for survey in log.study.file.surveys:
        yield f"\n## The survey `{survey.name}`, {survey.moment}\n"
        yield "| Question | Wording | Answers | Scale |\n| --- | --- | --- | --- |"
        for q in survey.asked:
            scale = (
                (q.scale or "") + " (reversed)" * q.reverse + "attention check" * bool(q.expected)
            )
            yield f"| `{q.name}` | {_plain(q.text)} | {_plain(_answers(q))} | {scale} |"


def _answers(question: Question) -> str:
    if not (numbers := question.numbers):
        plain = "a number" if question.type == "number" else "free text"
        return "; ".join(question.options) or plain
    if question.labels:
        return "; ".join(f"{n} {label}" for n, label in enumerate(question.labels, 1))
    ends = (
        f"{n} {label}".strip()
        for n, label in ((numbers[0], question.low), (numbers[-1], question.high))
    )
    return " to ".join(ends)


def _plain(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))
