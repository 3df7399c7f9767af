"""A client that was written for a release hears what it heard then."""

import json

import pytest

from tests.released import transcripts
from tests.released.comparing import assert_contains
from tests.released.conftest import each_kept
from tests.servers import Site


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site:
        yield site


@each_kept("transcripts", ".json")
def test_the_server_answers_as_it_did(site, version, unpacked, name):
    transcript = json.loads((unpacked(version, "transcripts") / f"{name}.json").read_text())
    pairs = list(transcripts.replay(site, transcript))
    assert len(pairs) > len(transcript["steps"])
    for number, (recorded, heard) in enumerate(pairs, 1):
        assert_contains(heard, recorded, f"message {number}")
