import logging

import pytest

from bidboard.logs import DiscreetFormatter
from experiments.models.tokens import new_token
from tests.labs import Lab

TOKEN = new_token()


@pytest.mark.parametrize(
    ("line", "written"),
    [
        pytest.param(f"Error: /play/{TOKEN}/", "Error: /play/<token>/", id="a token"),
        ("uri=/r/lab/?PROLIFIC_PID=5f3a&x=1 took long", "uri=/r/lab/?<query> took long"),
        ("client=['203.0.113.7', 51234]", "client=['<address>', 51234]"),
        ("client=['2001:db8::7', 51234]", "client=['<address>', 51234]"),
        ("redis://:sesame@cache/0", "redis://<password>@cache/0"),
        ("refused\nDETAIL:  Key (identifier)=(5f3a) exists.", "refused\nDETAIL: <row>"),
        ("At 12:30:59, Django 5.2.1 asked: why?", "At 12:30:59, Django 5.2.1 asked: why?"),
    ],
)
def test_what_identifies_someone_is_left_out(line, written):
    assert DiscreetFormatter().format(logging.makeLogRecord({"msg": line})) == written


@pytest.mark.django_db
def test_a_fault_on_a_participants_page_is_logged_without_their_link(caplog, settings):
    person = Lab().join()
    person.client.raise_request_exception = False
    settings.TEMPLATES = [{**settings.TEMPLATES[0], "DIRS": []}]
    assert person.look().status_code == 500
    [handler] = (each for each in logging.getLogger().handlers if each.name == "stderr")
    [written] = map(handler.format, caplog.records)
    assert "/play/<token>/" in written
    assert "Traceback" in written
    assert person.row.token not in written
