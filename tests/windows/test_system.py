"""What the Windows build does differently from the others."""

import json
import signal
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

from tests.arrivals import SELECT_512, crowd_joins_and_goes_on, launch, with_browsers
from tests.faults.test_power_cut import assert_a_job_is_done, damage
from tests.servers import BIDBOARD, Site, eventually, read_table, study
from tests.visitors import Visitor

IDLE_PRIORITY = 0x40
WORKERS_PRIORITY = """if True:
    import psutil
    for each in psutil.process_iter(["cmdline", "nice"]):
        if (each.info["cmdline"] or [""])[-1] == "bidboard.worker":
            print(int(each.info["nice"]))
"""


def workers_of(site):
    """Wine's processes are not each other's children, but they inherit the environment."""
    return [
        each
        for each in psutil.process_iter(["cmdline", "environ"])
        if "bidboard.worker" in (each.info["cmdline"] or [])
        and (each.info["environ"] or {}).get("BIDBOARD_DATA") == site.env["BIDBOARD_DATA"]
    ]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl+C", "killed"])
def test_the_worker_works_at_low_priority_and_ends_with_its_server(tmp_path, windows, ending):
    damage(tmp_path / "data" / "queue")
    with Site(tmp_path).start() as site, Visitor(site) as visitor:
        assert_a_job_is_done(visitor.sign_up())
        assert len(workers_of(site)) == 1
        assert windows("python", "-c", WORKERS_PRIORITY) == str(IDLE_PRIORITY)
        site.process.send_signal(ending)
        assert site.process.wait(30) == (0 if ending == signal.SIGINT else -ending)
        eventually(lambda: not workers_of(site))
    assert "Traceback" not in site.log.read_text()


def test_200_browsers_arrive_at_once_though_select_takes_only_512_sockets(tmp_path):
    with Site(tmp_path, PYTHONPATH=SELECT_512).start("serve", "--workers", "0") as site:
        link, _ = launch(site, teams=40)
        with_browsers(site, 200, lambda browsers: crowd_joins_and_goes_on(browsers, link))
    assert "Traceback" not in site.log.read_text()


def test_redirected_output_keeps_names(tmp_path):
    (tmp_path / "Łódź.toml").write_text(study().replace("Test", "Łódź"), encoding="utf-8")
    assert Site(tmp_path).run("check", "Łódź.toml").stdout.startswith("Łódź")
    assert Site(tmp_path).run("check", "Kraków ź", check=False).stderr.startswith("Kraków ź")


@pytest.mark.timeout(900)
def test_a_sweep_runs_the_compiled_solver_and_leaves_no_scratch_folder(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    (tmp_path / "m.csv").write_text("9,8\n7,1\n")
    # Wine does not pass TEMP on, so the folder is set from inside.
    code = "import tempfile, bidboard.cli; tempfile.tempdir = 'scratch'; bidboard.cli.main()"
    python, untouched = Path(BIDBOARD).with_name("python"), scratch.stat().st_mtime_ns
    sweep = [python, "-c", code, "sweep", "m.csv", "--dms", "2", "--out", "out"]
    subprocess.run(sweep, cwd=tmp_path, env=Site(tmp_path).env, check=True)
    assert {row["value"] for row in read_table(tmp_path / "out", "sweep")} == {str(8 + 7)}
    assert scratch.stat().st_mtime_ns > untouched
    assert list(scratch.iterdir()) == []


def test_the_routing_table_gives_the_same_address_as_on_linux(windows):
    from bidboard.addresses import network_addresses
    from bidboard.routes import default_route_interfaces

    ask = """if True:
        import json
        from bidboard import addresses, routes
        print(json.dumps([routes.default_route_interfaces(), addresses.network_addresses()[0]]))
    """
    expected = [default_route_interfaces(), network_addresses()[0]]
    assert json.loads(windows("python", "-c", ask)) == expected


def test_a_data_folder_on_a_network_drive_is_used_with_a_warning(tmp_path):
    with (
        TemporaryDirectory(dir=Path(BIDBOARD).with_name("share")) as data,
        Site(tmp_path, BIDBOARD_DATA=f"N:/{Path(data).name}") as site,
    ):
        site.start("serve", "--workers", "0")
        assert "Warning: The data folder is on a network drive" in site.log.read_text()
        assert not list(Path(data).glob("*-wal"))
