import pytest
from msgspec.structs import astuple

from auction_core.delays import Cost
from auction_core.errors import InputError
from experiments.sweeps.profiles import calibrated, load_profile


def costs(profile):
    return [cost for cost in astuple(profile) if isinstance(cost, Cost)]


def from_text(text, folder):
    (folder / "link.toml").write_text(text)
    return load_profile(str(folder / "link.toml"))


def test_every_calibrated_cost_is_measured():
    assert all(cost.source == "measured" and cost.seconds > 0 for cost in costs(calibrated()))


@pytest.mark.parametrize("name", ["lan", "radio", "people"])
def test_every_cost_of_a_named_profile_is_assumed(name):
    assert {cost.source for cost in costs(load_profile(name))} == {"assumed"}


def test_a_file_gives_some_costs_and_the_machine_the_rest(tmp_path):
    profile = from_text("message = 0.05\nnumber = 0", tmp_path)
    assert (profile.message, profile.number) == (Cost(0.05, "given"), Cost(0, "given"))
    assert (profile.name, profile.cell.source) == ("link", "measured")


def test_a_file_may_build_on_a_named_profile(tmp_path):
    assert from_text('base = "people"\nmessage = 30', tmp_path).cell == Cost(1, "assumed")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "gives no cost"),
        ("latency = 1", "latency is not a cost. Use cell, offer"),
        ('message = "5 ms"', "Give seconds as a number"),
        ("message = true", "Give seconds as a number"),
        ("message = -1", "message is -1"),
        ("message = nan", "message is NaN"),
        ("cell = 0", "cell is 0"),
        ('base = "wifi"', "base is 'wifi'"),
        ("message = 0,5", "line 1"),
    ],
)
def test_a_mistake_in_a_file_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=f"^link.toml.*{message}"):
        from_text(text, tmp_path)


def test_an_unknown_name_lists_the_profiles():
    with pytest.raises(InputError, match="Use calibrated, lan, radio or people, or a TOML file"):
        load_profile("wifi")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml: cannot be read"):
        load_profile(str(tmp_path / "absent.toml"))
