"""Checks that something new holds all that a release gave. It may have gained more."""

from tests.servers import read_table


def assert_contains(new, old, place=""):
    """Objects may have gained keys. Lists keep their length, and values stay the same."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), place
        for key, value in old.items():
            assert_contains(new[key], value, f"{place}/{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), place
        for index, value in enumerate(old):
            assert_contains(new[index], value, f"{place}/{index}")
    else:
        assert new == old, place


def assert_same_tables(new_folder, old_folder):
    """Each table keeps its rows, and its columns stay in their places."""
    tables = sorted(path.stem for path in old_folder.glob("*.csv"))
    assert "moves" in tables
    for name in tables:
        new, old = read_table(new_folder, name), read_table(old_folder, name)
        assert_contains(new, old, name)
        if old:
            assert list(new[0])[: len(old[0])] == list(old[0])
