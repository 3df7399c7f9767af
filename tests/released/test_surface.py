"""A program or a script that was written against a release keeps working."""

import json

from tests.released import surface
from tests.released.comparing import assert_contains


def test_each_command_keeps_its_options_and_needs_no_new_one(version):
    released, today = json.loads((version / "commands.json").read_text()), surface.commands()
    assert_contains(today, released)
    for command, options in released.items():
        added = today[command].keys() - options.keys()
        assert not any(today[command][name]["required"] for name in added), command


def test_each_public_name_keeps_its_parameters_and_attributes(version):
    for name, released in json.loads((version / "public-names.json").read_text()).items():
        today = surface.describe(name)
        assert today.get("value") == released.get("value"), name
        assert set(today.get("attributes", ())) >= set(released.get("attributes", ())), name
        old, new = released.get("parameters", []), today.get("parameters", [])
        positional = [parameter for parameter in old if parameter["by_position"]]
        assert new[: len(positional)] == positional, name
        assert all(parameter in new for parameter in old), name
        assert not any(parameter["required"] for parameter in new if parameter not in old), name
