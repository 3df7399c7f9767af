"""Jobs on real servers and real workers."""

import csv
import re
import shutil
from contextlib import ExitStack

import psutil
import pytest

from tests.servers import Site, eventually
from tests.services import Postgres, Redis
from tests.visitors import Visitor, words

STRUCTURES = ["horizontal", "vertical", "block-diagonal", "checkerboard"]
FORM = {
    **{"matrix": "random", "tasks": 60, "assets": 60, "largest": 1000, "runs": 6, "seed": 7},
    **{"structures": STRUCTURES, "dms": "2, 5", "profile": "lan"},
}
LONG = FORM | {"tasks": 500, "assets": 500, "runs": 20}


@pytest.fixture(scope="module")
def visitor(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site, Visitor(site) as visitor:
        yield visitor.sign_up()
    assert "Traceback" not in site.log.read_text()


def start(visitor, form=FORM, **files):
    reply = visitor.submit("/console/solver/", form, files=files or None)
    assert reply.is_success, words(reply)
    return reply.url.path


def ended(visitor, job):
    return eventually(lambda: "the job goes on" not in (t := words(visitor.get(job))) and t, 240)


def accepted(visitor, job):
    """Wait for the uploaded matrix to be shown, and have it solved."""
    assert "The matrix as it was read" in ended(visitor, job)
    visitor.submit(f"{job}continue/", {"solve": ""})
    return job


def parts_done(visitor, job):
    return int(re.search(r"(\d+) of \d+ parts", words(visitor.get(job)))[1])


def table(visitor, job):
    ended(visitor, job)
    return list(csv.DictReader(visitor.get(f"{job}files/sweep.csv").text.splitlines()))


@pytest.mark.parametrize(("size", "optimum"), [(100, 305), (400, 804), (800, 1552)])
def test_the_or_library_files_give_their_optima_in_every_structure(
    visitor, shared_data, size, optimum
):
    content = (shared_data / "or-library" / f"assign{size}.txt").read_bytes()
    form = FORM | {"matrix": "file", "minimize": "on", "dms": "5"}
    job = accepted(visitor, start(visitor, form, file=("assign.txt", content)))
    rows = table(visitor, job)
    assert {row["structure"]: row["value"] for row in rows} == dict.fromkeys(
        ["centralized", *STRUCTURES], str(optimum)
    )
    page = ended(visitor, job)
    assert f"worth {optimum}" in page
    assert f"{size} tasks × {size} assets" in page


def test_the_assignment_shown_is_of_the_sweeps_first_matrix(visitor):
    job = start(visitor)
    assert f"worth {table(visitor, job)[0]['value']} " in ended(visitor, job)


def test_a_bad_file_fails_its_job_with_the_readers_message(visitor):
    job = start(visitor, FORM | {"matrix": "file"}, file=("m.csv", b"1,2\n3,oops\n"))
    assert "m.csv, row 2, column 2" in ended(visitor, job)


def test_an_upload_is_shown_and_can_be_read_in_another_way_before_it_is_solved(visitor):
    form = FORM | {"matrix": "file", "structures": []}
    job = start(visitor, form, file=("m.csv", b"1,7,3,5\n2,4,9,2\n3,6,1,8\n"))
    assert "For ids, set “First column” to “Names or ids”." in ended(visitor, job)
    visitor.submit(f"{job}continue/", {"solve": ""})
    assert "could be ids or benefits" in ended(visitor, job)
    for choice, first_row in (("false", "Task 1 1 7 3 5 Task 2"), ("true", "Asset 3 1 7 3 5 2 4")):
        visitor.submit(f"{job}continue/", {"read": "", "row_names": choice})
        assert first_row in ended(visitor, job)
        assert "worth" not in ended(visitor, job)
    assert "worth 24" in ended(visitor, accepted(visitor, job))
    assert "worth 24" in words(visitor.submit(f"{job}continue/", {"solve": ""}))


def test_names_in_the_assignment_never_run_as_formulas(visitor):
    form = FORM | {"matrix": "file", "structures": []}
    job = start(visitor, form, file=("m.csv", ",Båt,Heli\n=1+1,1,9\nSök,5,2\n".encode()))
    ended(visitor, accepted(visitor, job))
    lines = visitor.get(f"{job}files/assignment.csv").content.decode("utf-8-sig").splitlines()
    assert lines[1:] == ["1,2,'=1+1,Heli,9", "2,1,Sök,Båt,5"]
    assert visitor.get(f"{job}files/upload").status_code == 404


def test_a_job_whose_files_were_left_out_of_a_backup_says_so(visitor):
    ended(visitor, job := start(visitor, FORM | {"structures": []}))
    shutil.rmtree(visitor.site.folder / "data" / "jobs" / job.split("/")[-2])
    assert "Start it again" in words(visitor.get(job))


def test_a_cancelled_job_stops_and_frees_the_worker(visitor):
    job = start(visitor, LONG | {"runs": 1000})
    assert "was cancelled" in words(visitor.submit(f"{job}cancel/"))
    assert len(table(visitor, start(visitor))) == 6 * 9
    assert "was cancelled" in words(visitor.get(job))


def test_a_killed_embedded_worker_is_replaced_and_its_part_counts_once(visitor):
    job = start(visitor, LONG)
    eventually(lambda: parts_done(visitor, job) > 1, 120)
    [worker] = psutil.Process(visitor.site.process.pid).children()
    worker.kill()
    runs = [row["run"] for row in table(visitor, job) if row["structure"] == "centralized"]
    assert runs == [str(run) for run in range(1, 21)]


def test_workers_on_redis_share_a_job_and_give_the_same_result_though_one_is_killed(
    visitor, tmp_path
):
    alone = table(visitor, start(visitor, LONG))
    with ExitStack() as stack:
        postgres, redis = stack.enter_context(Postgres()), stack.enter_context(Redis())
        site = stack.enter_context(Site(tmp_path, DATABASE_URL=postgres.url, REDIS_URL=redis.url))
        other = stack.enter_context(Visitor(site.start())).sign_up()
        job = start(other, LONG)
        assert "Waiting for a worker" in words(other.get(job))
        doomed = stack.enter_context(site.worker())
        eventually(lambda: parts_done(other, job) > 1, 120)
        for _ in range(2):
            stack.enter_context(site.worker())
        doomed.kill()
        assert table(other, job) == alone


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_the_embedded_worker_ends_with_its_server(tmp_path, ending):
    with Site(tmp_path).start() as site:
        [worker] = psutil.Process(site.process.pid).children()
        getattr(site, ending)()

    def gone():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert eventually(gone)
