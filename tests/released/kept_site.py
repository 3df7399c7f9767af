"""Runs a release's `study.toml` half way, and keeps a backup of the site and an export."""

import shutil

from tests.released.killed_site import press_continue
from tests.servers import eventually
from tests.sockets import Seat, finish
from tests.visitors import Visitor

_ANSWERS = {"q-age": "24", "q-rely": "5"}


def keep(site, folder):
    """Participant 1 finishes, and participant 2 stops in the second round."""
    text = (folder / "study.toml").read_text("utf-8")
    with Visitor(site.start()) as experimenter:
        experimenter.sign_up()
        files = {"files": ("study.toml", text.encode())}
        assert experimenter.submit("/console/studies/new/", {"upload": ""}, files=files).is_success
    code, [first, second] = site.launch(text, teams=2)
    with Visitor(site) as person:
        person.post(first[1], data={"consent": "yes"})
        _go_on(person, first[1])
        with Seat(first[1]) as seat:
            seat.await_turn()
            assert seat.send({"type": "say", "id": "a", "text": "What do you want?"})
            finish(seat)
        eventually(lambda: _go_on(person, first[1]))
    with Visitor(site) as person:
        person.post(second[1], data={"consent": "yes"})
        _go_on(person, second[1])
        with Seat(second[1]) as seat:
            while seat.await_turn()["round"] == 1:
                assert seat.send(seat.suggested())["type"] == "accepted"
    site.stop()
    site.run("backup", folder / "database.sqlite3")
    shutil.copytree(site.export(code), folder / "export")


def _go_on(person, link):
    """Send pages until one has no form. Returns how many there were."""
    for count in range(20):
        if not press_continue(person, link, _ANSWERS):
            return count
    raise AssertionError("A page does not take its answers.")
