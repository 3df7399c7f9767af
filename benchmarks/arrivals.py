"""Times a crowd of participants who all agree to take part, and then all load their next page.

python -m benchmarks.arrivals --people 200 --over 30
"""

import argparse
import asyncio
import json
import statistics
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.arrivals import BOARD_FILES, SELECT_512, launch, with_browsers
from tests.servers import Site


async def measure(browsers, link, over):
    async def arrive(number, browser):
        await asyncio.sleep(over * number / len(browsers))
        start = time.perf_counter()
        status = (await browser.join(link, BOARD_FILES)).status
        return status, time.perf_counter() - start

    start = time.perf_counter()
    arrivals = await asyncio.gather(*(arrive(*each) for each in enumerate(browsers)))
    arrived, inside = time.perf_counter(), [browser for browser in browsers if browser.socket]
    pages = await asyncio.gather(*(browser.load(browser.link) for browser in inside))
    return {
        "statuses": Counter(status for status, _ in arrivals),
        "all_arrived_s": round(arrived - start, 1),
        "median_arrival_s": round(statistics.median(seconds for _, seconds in arrivals), 2),
        "slowest_arrival_s": round(max(seconds for _, seconds in arrivals), 2),
        "next_page_statuses": Counter(page.status for page in pages),
        "all_next_pages_s": round(time.perf_counter() - arrived, 1),
        "dropped_sockets": sum(bool(browser.socket.close_code) for browser in inside),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=200)
    parser.add_argument("--over", type=float, default=0, help="the seconds in which they arrive")
    parser.add_argument("--select-512", action="store_true", help="as python.org's Windows build")
    args = parser.parse_args()
    env = {"PYTHONPATH": SELECT_512} if args.select_512 else {}
    with TemporaryDirectory() as folder, Site(Path(folder), **env).start() as site:
        link, _ = launch(site, teams=-(-args.people // 5))
        result = with_browsers(site, args.people, lambda all_: measure(all_, link, args.over))
        print(json.dumps(result | {"logged_errors": site.log.read_text().count(" ERROR ")}))


if __name__ == "__main__":
    main()
