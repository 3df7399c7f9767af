from tests.servers import Site, read_table

STUDY = """title = "Pilot"
[game]
size = 4
trials = 2
[agents]
kind = "noisy"
[factors]
structure = ["vertical", "checkerboard"]
"""


def test_a_simulation_repeats_byte_for_byte_from_its_seed(tmp_path):
    (tmp_path / "pilot.toml").write_text(STUDY)

    def simulate(out, seed):
        # Another process orders its sets differently, which must not show.
        site = Site(tmp_path, PYTHONHASHSEED=out)
        site.run("simulate", "pilot.toml", "--out", out, "--teams", 4, "--seed", seed)
        return {path.name: path.read_bytes() for path in (tmp_path / out).iterdir()}

    first = simulate("1", seed=7)
    assert simulate("2", seed=7) == first
    assert simulate("3", seed=8)["cells.csv"] != first["cells.csv"]
    assert "Verified 8 trials" in Site(tmp_path).run("verify", "1").stdout
    assert {move["actor"] for move in read_table(tmp_path / "1", "moves")} == {"agent"}
    assert not (tmp_path / "data").exists()
