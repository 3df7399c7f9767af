"""How long a person waits for a move while many teams of agents play on the same server.

Run from the checkout: python -m benchmarks.slow_agents
One team bids every 50 ms, beside teams of each kind of agent in turn. The ratios are to the run
with ideal agents. With `--kinds model`, a mock server takes 5 s for each reply.
"""

import argparse
import asyncio
import json
import multiprocessing
import os
import statistics
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.crowd import launch, now
from benchmarks.load import gather
from benchmarks.stack import Stack, running
from tests.model_server import MockModel
from tests.servers import STRAIGHT_TO_THE_BOARD

_STUDY = """title = "Agents alone"
[game]
size = 8
dms = 4
people = 0
trials = 30
scenario = "maritime"
[agents]
kind = "{kind}"
pace = {pace}
pace_scatter = 0.5
"""
_WARM_UP_SECONDS = 5
_MODEL_SECONDS = 5


async def measure(stack: Stack, kind: str, args: argparse.Namespace) -> dict[str, float]:
    site = stack.sites[0]
    crowd = await gather(stack, launch(site, 1)[1], split=False)
    text = _STUDY.format(kind=kind, pace=args.pace) + STRAIGHT_TO_THE_BOARD
    await asyncio.to_thread(site.launch, text, args.teams)
    await asyncio.sleep(_WARM_UP_SECONDS)
    before = stack.stored_moves()
    await crowd.one_at_a_time(crowd.players[0], now() + args.seconds, pause=0.05)
    of_agents = stack.stored_moves() - before - len(crowd.sent_at)
    await crowd.leave()
    return {
        "p50_ms": crowd.percentile_ms(0.5),
        "p95_ms": crowd.percentile_ms(0.95),
        "agent_moves_per_s": round(of_agents / args.seconds, 1),
    }


@contextmanager
def _mock_model() -> Iterator[None]:
    """Run the mock in a process of its own, so that it does not delay the one that measures."""
    mock = MockModel(_MODEL_SECONDS)
    os.environ.update(mock.environment, BIDBOARD_MODEL_CALLS="128")
    process = multiprocessing.get_context("fork").Process(target=mock.serve_forever)
    process.start()
    try:
        yield
    finally:
        process.kill()
        mock.server_close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", default=["learner"])
    parser.add_argument("--teams", type=int, default=30)
    parser.add_argument("--pace", type=float, default=1.5)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--repeat", type=int, default=3)
    args = parser.parse_args()
    ratios: dict[str, list[float]] = {kind: [] for kind in args.kinds}
    for _ in range(args.repeat):
        waits = {}
        for kind in ("ideal", *args.kinds):
            with _mock_model(), running("serve", 8100, postgres=False, processes=1) as stack:
                result = asyncio.run(measure(stack, kind, args))
            print(json.dumps({"kind": kind, **result}), flush=True)
            waits[kind] = result["p95_ms"]
        for kind, own in ratios.items():
            own.append(waits[kind] / waits["ideal"])
    medians = {kind: round(statistics.median(own), 2) for kind, own in ratios.items()}
    print(json.dumps({"p95_ratio": medians}))


if __name__ == "__main__":
    main()
