"""The server's clock is changed, or its computer sleeps, in the middle of a round."""

import signal
import time
from pathlib import Path

import pytest

from tests.servers import Site, read_table, study
from tests.sockets import Seat, finish

DEADLINE = 4


@pytest.fixture
def site(tmp_path):
    """A server whose clock is ahead by the seconds in its file `offset`."""
    if not (library := next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)):
        pytest.skip("needs libfaketime")
    (tmp_path / "offset").write_text("+0")
    with Site(tmp_path) as site:
        site.env |= {
            "LD_PRELOAD": str(library),
            "FAKETIME_TIMESTAMP_FILE": str(tmp_path / "offset"),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "FAKETIME_FORCE_MONOTONIC_FIX": "0",
        }
        yield site.start("serve", "--workers", "0")


def set_clock(site, seconds):
    (draft := site.folder / "new-offset").write_text(f"{seconds:+d}")
    draft.replace(site.folder / "offset")


def sleep(site, seconds):
    site.process.send_signal(signal.SIGSTOP)
    time.sleep(seconds)
    site.process.send_signal(signal.SIGCONT)


def test_no_jump_in_time_shortens_or_lengthens_a_round(site):
    session, [links] = site.launch(study(people=2, dms=2, deadline=DEADLINE))
    with Seat(links[1]) as first, Seat(links[2]) as second:
        first.await_turn()
        set_clock(site, -3600)
        # The round must close by itself, so it cannot have become an hour longer.
        first.until(lambda view: view["round"] == 2)
        for jump in (lambda: set_clock(site, 7200), lambda: sleep(site, DEADLINE + 1)):
            move = first.suggested()
            jump()
            assert first.send(move)["type"] == "accepted"
        second.until(lambda view: view["round"] == 2)
        finish(first, second)
    export = site.export(session)
    assert {m["round"] for m in read_table(export, "moves") if m["cause"] != "choice"} == {"1"}
    site.run("analyze", export, "--out", "analysis")
    [trial] = read_table(site.folder / "analysis", "trial_measures")
    assert DEADLINE - 1 < float(trial["seconds"]) < 600
