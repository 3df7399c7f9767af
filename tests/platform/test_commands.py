import socket
from zipfile import ZipFile

import pytest

from tests.servers import Site, read_table, study


@pytest.fixture
def site(tmp_path):
    (tmp_path / "pilot.toml").write_text('title = "Pilot"\n[game]\nmatrix = "paper"\n')
    (tmp_path / "wrong.toml").write_text('title = "Pilot"\n[game]\ndms = 9\n')
    return Site(tmp_path)


def refusal(site, *arguments):
    done = site.run(*arguments, check=False)
    assert done.returncode != 0
    assert done.stdout == ""
    (message,) = done.stderr.splitlines()
    return message


def test_help_loads_no_heavy_library(tmp_path):
    done = Site(tmp_path, PYTHONPROFILEIMPORTTIME="1").run("--help")
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"django", "numpy", "pydantic"}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (
            "launch wrong.toml",
            "wrong.toml: game.dms is 9, but the matrix has 6 rows. Use at most 6",
        ),
        ("simulate wrong.toml --out results", "wrong.toml: game.dms is 9"),
        ("launch absent.toml", "absent.toml: cannot be read"),
        ("simulate pilot.toml --out .", "is the current folder"),
        ("verify absent", "Name a folder that bidboard exported"),
    ],
)
def test_a_mistake_is_one_message_on_standard_error(site, command, said):
    assert said in refusal(site, *command.split())
    assert not (site.folder / "results").exists()


@pytest.mark.parametrize("command", ["serve", "demo --no-browser"])
def test_a_port_in_use_is_named_with_a_way_out(site, command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        message = refusal(site, *command.split(), "--port", port)
    assert f"port {port}" in message
    assert "--port" in message


def test_a_launched_session_exports_before_play_and_an_unknown_one_is_refused(site):
    study = 'title = "Pilot"\n[game]\nmatrix = "paper"\npeople = [1, 3]'
    session, links = site.launch(study, teams=2)
    assert [list(team) for team in links] == [[1, 3], [1, 3]]
    assert len({link for team in links for link in team.values()}) == 4
    trials = read_table(site.export(session), "trials")
    assert [(t["status"], t["value"], t["optimum"]) for t in trials] == [("waiting", "", "432")] * 2

    message = refusal(site, "export", "nosuch", "--out", "results")
    assert "no session nosuch" in message
    assert session in message
    assert str(site.folder / "data") in message


def test_warnings_go_to_standard_error_and_do_not_stop_the_command(site):
    (site.folder / "easy.csv").write_text("9,1\n1,9\n")
    (site.folder / "pilot.toml").write_text(
        'title = "Pilot"\n[game]\nmatrix = "easy.csv"\n[factors]\ndms = [1, 2]'
    )
    done = site.run("simulate", "pilot.toml", "--out", "results", "--teams", 3)
    assert "first choices" in done.stderr
    assert "3 teams cannot fill 2 treatments evenly" in done.stderr
    assert done.stdout.startswith("Simulated 3 teams")


def test_a_launch_that_would_repeat_earlier_treatments_says_how_to_go_on(site):
    text = study(rest="[factors]\nchat = [true, false]")
    (site.folder / "small.toml").write_text(text)
    assert "has no seed" in refusal(site, "launch", "small.toml", "--teams-before", 1)
    (site.folder / "small.toml").write_text("seed = 77\n" + text)
    first, again, going_on = (
        site.run("launch", "small.toml", "--teams", 1, *more)
        for more in ((), (), ("--teams-before", 1))
    )
    assert "--teams-before" not in first.stderr + going_on.stderr
    assert "--teams-before 1" in again.stderr
    chats = ["chat=true" in each.stdout for each in (first, again, going_on)]
    assert chats[0] == chats[1] != chats[2]


@pytest.mark.parametrize("command", ["check", "verify"])
def test_a_download_that_is_still_zipped_is_called_so(site, command):
    with ZipFile(site.folder / "download.zip", "w") as archive:
        archive.writestr("study.toml", study())
    assert "is a zip file. Unzip it" in refusal(site, command, "download.zip")
