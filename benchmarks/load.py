"""Teams of five bid over real sockets, by the real rules. Prints a line of JSON for each run.

Run from the checkout, as in: python -m benchmarks.load closed --teams 20 --repeat 5
Latency is from sending a bid until the last of the five has been shown it. In rounds, that
includes the wait for the other four bids.

  page     from starting the server to the first page and the first broadcast
  idle     one bid at a time, 50 ms apart
  poisson  open loop: each player bids every 2 s on average
  closed   closed loop: each player keeps one bid in flight
  kill     closed loop, SIGKILL in mid-run, then what was shown against what is stored
  memory   waves of teams play to the end and leave; the memory in use after each
"""

import argparse
import asyncio
import json
import os
import random
import resource
import statistics
import subprocess
import time
from collections import Counter
from typing import Any

from benchmarks.crowd import TEAM_SIZE, Crowd, launch, now
from benchmarks.stack import Stack, running
from tests.visitors import Visitor

Result = dict[str, Any]
COMMANDS = {"prodserver": "serve", "devserver": "demo"}
COMPARED = ("first_broadcast_s", "bids_per_s", "p50_ms", "p99_ms", "cpu_ms_per_bid")
WAVES, BIDS_EACH, REST_SECONDS = 4, 12, 15


async def gather(stack: Stack, links: list[str], split: bool) -> Crowd:
    crowd = Crowd()
    with Visitor(stack.sites[0]) as browser:
        for link in links:
            browser.get(link).raise_for_status()
    await crowd.join(links, stack.sites, split)
    return crowd


async def measure(args: argparse.Namespace, stack: Stack, launched: float) -> Result:
    ready = now()
    _, links = launch(stack.sites[0], args.teams, timing=args.timing)
    crowd = await gather(stack, links, args.split)
    if args.timing == "rounds":
        await crowd.pass_second_tasks()
    result = {"startup_s": round(ready - launched, 2), "join_s": round(now() - ready, 2)}
    if args.mode == "page":
        await (await crowd.bid(crowd.players[0])).wait()
        return result | {"first_broadcast_s": round(now() - launched, 2)}
    await asyncio.sleep(1)
    cpu, own_cpu, start = stack.cpu_seconds(), time.process_time(), now()
    until = start + args.seconds
    if args.mode == "idle":
        playing = [crowd.one_at_a_time(crowd.players[0], until, pause=0.05)]
    else:
        play = crowd.poisson if args.mode == "poisson" else crowd.one_at_a_time
        playing = [play(player, until) for player in crowd.players]
    tasks = [asyncio.create_task(each) for each in playing]
    if args.mode == "kill":
        return result | await kill(stack, crowd, args.seconds * random.uniform(0.4, 0.6))
    await asyncio.wait(tasks, timeout=args.seconds + 5)
    await crowd.drain(args.drain)
    wall, cpu = now() - start, stack.cpu_seconds() - cpu
    closed = (p.socket for p in crowd.players if p.socket.close_code)
    return result | {
        "sent": len(crowd.sent_at),
        "delivered": len(crowd.finished_at),
        "broadcast": len(crowd.receipts),
        "errors": crowd.errors,
        "dropped_sockets": Counter(f"{s.close_code} {s.close_reason}" for s in closed),
        "p50_ms": crowd.percentile_ms(0.5),
        "p99_ms": crowd.percentile_ms(0.99),
        "bids_per_s": round(sum(t <= until for t in crowd.finished_at.values()) / args.seconds, 1),
        "cpu_ms_per_bid": round(1000 * cpu / len(crowd.receipts), 2),
        "server_cpu_share": round(cpu / wall, 2),
        "driver_cpu_share": round((time.process_time() - own_cpu) / wall, 2),
        "worst_send_lag_ms": round(1000 * crowd.worst_send_lag),
        "wall_s": round(wall, 1),
        "rss_mib": stack.rss_mib(),
        "loadavg": round(os.getloadavg()[0], 2),
    }


async def kill(stack: Stack, crowd: Crowd, delay: float) -> Result:
    # From a thread, so that the moment does not depend on when messages arrive.
    await asyncio.to_thread(lambda: (time.sleep(delay), stack.kill()))
    await asyncio.wait(crowd.readers, timeout=3)
    stored, about = stack.stored_bids()
    return about | {
        "sent": len(crowd.sent_at),
        "broadcast": len(crowd.receipts),
        "stored": len(stored),
        "doubled": len(stored) - len(set(stored)),
        "missing": len(crowd.receipts.keys() - stored),
        "missing_seen_by_all": len(crowd.finished_at.keys() - stored),
    }


async def memory(args: argparse.Namespace, stack: Stack) -> Result:
    before, during, after = stack.rss_mib()[0], [], []
    for _ in range(WAVES):
        crowd = await gather(
            stack, launch(stack.sites[0], args.teams, TEAM_SIZE * BIDS_EACH)[1], args.split
        )
        for _ in range(BIDS_EACH):
            for shown in [await crowd.bid(player) for player in crowd.players]:
                await shown.wait()
        during.append(stack.rss_mib()[0])
        await crowd.leave()
        await asyncio.sleep(REST_SECONDS)
        after.append(stack.rss_mib()[0])
    return {"rss_before_mib": before, "rss_during_mib": during, "rss_after_mib": after}


def run_ours(args: argparse.Namespace) -> Result:
    launched = now()
    with running(COMMANDS[args.server], args.port, args.postgres, args.processes) as stack:
        work = memory(args, stack) if args.mode == "memory" else measure(args, stack, launched)
        result = asyncio.run(asyncio.wait_for(work, 600))
    about = {
        key: vars(args)[key]
        for key in ("mode", "timing", "server", "teams", "postgres", "processes", "split")
    }
    return about | result


def run_peer(args: argparse.Namespace) -> Result:
    shared = ("server", "teams", "seconds", "drain", "port")
    flags = [f"--{name}={vars(args)[name]}" for name in shared]
    printed = subprocess.run([*args.peer, args.mode, *flags], stdout=subprocess.PIPE, check=True)
    return {"peer": True, **json.loads(printed.stdout)}


def summary(ours: list[Result], peers: list[Result]) -> Result:
    """Medians over the runs, and of each run's ratio to the peer's run that followed it."""
    found: Result = {"runs": len(ours)}
    for key in ("broadcast", "missing", "doubled") if "missing" in ours[0] else ():
        found[f"total_{key}"] = sum(run[key] for run in ours)
    for key in (key for key in COMPARED if all(run.get(key) for run in ours + peers)):
        found[key] = round(statistics.median(run[key] for run in ours), 2)
        if peers:
            found[f"peer_{key}"] = round(statistics.median(run[key] for run in peers), 2)
            ratios = (run[key] / peer[key] for run, peer in zip(ours, peers, strict=True))
            found[f"ratio_{key}"] = round(statistics.median(ratios), 3)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("mode", choices=["page", "idle", "poisson", "closed", "kill", "memory"])
    add("--server", choices=COMMANDS, default="prodserver", help="bidboard serve, or demo")
    add("--timing", choices=["continuous", "rounds"], default="continuous")
    add("--teams", type=int, default=1)
    add("--seconds", type=float, default=15)
    add("--drain", type=float, default=90, help="the longest wait for the backlog")
    add("--repeat", type=int, default=1)
    add("--port", type=int, default=8100, choices=range(8100, 8200), metavar="8100-8199")
    add("--postgres", action="store_true", help="on a PostgreSQL and a Redis of its own")
    add("--processes", type=int, default=1, choices=range(1, 9), metavar="1-8")
    add("--split", action="store_true", help="put teammates on different processes")
    add("--peer", nargs=2, metavar=("PYTHON", "DRIVER"), help="oTree's driver, run after each run")
    args = parser.parse_args()
    if args.timing == "rounds" and args.mode not in ("closed", "kill"):
        parser.error(
            "A round needs a bid from every seat, so only closed and kill can be in rounds."
        )
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 8192), most_files))
    ours, peers = list[Result](), list[Result]()
    for _ in range(args.repeat):
        ours.append(run_ours(args))
        print(json.dumps(ours[-1]), flush=True)
        if args.peer:
            peers.append(run_peer(args))
            print(json.dumps(peers[-1]), flush=True)
    if len(ours + peers) > 1:
        print(json.dumps({"summary": summary(ours, peers)}))


if __name__ == "__main__":
    main()
