"""Progress where the output is no terminal."""

from threading import Event

import pytest

from bidboard.cli import progress_lines
from bidboard.cli.working import progress_bar


@pytest.mark.parametrize(
    ("done", "total", "line"),
    [
        (0, None, "Playing: 8 seconds so far."),
        (20, 100, "Playing: 20 of 100, about 32 seconds left."),
        (10, 1000, "Playing: 10 of 1,000, about 13 minutes left."),
    ],
)
def test_the_time_left_follows_from_the_pace_so_far(done, total, line):
    assert progress_lines.progress_line("Playing", done, total, 8) == line


def test_work_that_is_stuck_in_one_step_still_prints_lines(monkeypatch):
    printed = Event()
    monkeypatch.setattr(progress_lines, "EVERY_SECONDS", 0.01)
    monkeypatch.setattr(
        progress_lines, "remark", lambda lines: "1 of 2" in lines[0] and printed.set()
    )
    with progress_bar() as show:
        show("Playing", 1, 2)
        assert printed.wait(60)
