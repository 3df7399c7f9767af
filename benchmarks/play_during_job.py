"""How long a move takes to be acknowledged, with the embedded worker idle and with it busy.

Run from the checkout: python -m benchmarks.play_during_job
"""

import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.servers import Site, eventually, study
from tests.sockets import Seat
from tests.visitors import Visitor, words

MOVES, TURNS = 200, 3
SWEEP = {
    **{"matrix": "random", "tasks": 800, "assets": 800, "largest": 1000, "runs": 1000, "seed": 1},
    **{"structures": ["horizontal", "vertical"], "dms": "2, 5", "profile": "lan"},
}


def milliseconds(link: str) -> list[float]:
    taken: list[float] = []
    while len(taken) < MOVES:
        with Seat(link) as seat:
            while seat.until(lambda view: view["turns"] or view["phase"] == "over")["turns"]:
                move, start = seat.suggested(), time.perf_counter()
                seat.send(move)
                taken.append(1000 * (time.perf_counter() - start))
    return taken


def await_work(visitor: Visitor, job: str) -> None:
    eventually(lambda: " 0 of " not in words(visitor.get(job)), 240)


def main() -> None:
    idle, busy = list[float](), list[float]()
    with TemporaryDirectory() as folder, Site(Path(folder)).start() as site:
        _, [links] = site.launch(study(structure='"centralized"', dms=None, trials=200))
        visitor = Visitor(site).sign_up()
        for _ in range(TURNS):
            idle += milliseconds(links[1])
            job = visitor.submit("/console/solver/", SWEEP).url.path
            await_work(visitor, job)
            busy += milliseconds(links[1])
            visitor.submit(f"{job}cancel/")
            time.sleep(2)
    for name, share in (("median", 49), ("p95", 94)):
        without, during = (statistics.quantiles(each, n=100)[share] for each in (idle, busy))
        print(f"{name}: {without:.2f} ms idle, {during:.2f} ms busy, {during / without:.2f}×")


if __name__ == "__main__":
    main()
