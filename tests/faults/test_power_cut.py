"""Files that a power cut leaves empty or damaged in the data folder."""

import shutil

import psutil

from tests.servers import Site, eventually
from tests.visitors import Visitor, words

DAMAGED = [
    b"",
    b"\0" * 700,
    b"\xff\xfe\xfd",
    b'{"body": "W1sxXSwge30s',
    b"{}",
    b"[]",
    b'{"body": "A", "properties": {"delivery_tag": "1", "body_encoding": "base64"}}',
]
QUICK_JOB = {
    **{"matrix": "file", "tasks": 2, "assets": 2, "largest": 9, "runs": 1, "seed": 1},
    **{"dms": "2", "profile": "lan"},
}


def damage(queue):
    """The names make these the oldest messages, so a worker meets them before any whole one."""
    for folder in ("new", "control"):
        (queue / folder).mkdir(parents=True, exist_ok=True)
    (queue / "control" / "celery.exchange").write_bytes(b"")
    for number, content in enumerate(DAMAGED):
        (queue / "new" / f"0{number}_cut.celery.msg").write_bytes(content)


def assert_a_job_is_done(visitor):
    """The file is wrong on purpose. Only a worker finds that out, and it compiles nothing first."""
    job = visitor.submit("/console/solver/", QUICK_JOB, files={"file": ("m.csv", b"1,2\n3,oops\n")})
    eventually(lambda: "m.csv, row 2, column 2" in words(visitor.get(job.url.path)), 60)


def test_the_worker_outlives_damaged_files_at_its_start_and_while_it_runs(tmp_path):
    queue = tmp_path / "data" / "queue"
    damage(queue)
    with Site(tmp_path, DATABASE_URL="", REDIS_URL="").start() as site, Visitor(site) as visitor:
        assert_a_job_is_done(visitor.sign_up())
        workers = psutil.Process(site.process.pid).children()
        damage(queue)
        assert_a_job_is_done(visitor)
        eventually(lambda: not list((queue / "new").iterdir()))
        shutil.rmtree(queue)
        assert_a_job_is_done(visitor)
        assert psutil.Process(site.process.pid).children() == workers
        assert [worker.nice() for worker in workers] == [19]
    log = site.log.read_text()
    assert log.count("A damaged message to the workers was removed") == 2 * len(DAMAGED)
    assert "Traceback" not in log
    assert "A worker ended" not in log


def test_a_lost_address_and_a_lost_secret_key_are_made_again(tmp_path):
    (data := tmp_path / "data").mkdir()
    (data / "address").write_bytes(b"")
    (data / "secret-key").write_bytes(b"\0" * 67)
    assert Site(tmp_path).run("account").stdout.startswith("http://127.0.0.1:8000/console/")
    assert b"\0" not in (data / "secret-key").read_bytes()
