"""The time and memory of simulating and analysing 6×6 trials with noisy agents, at two sizes.

The peer is `bidboard verify`, which only replays the same log. Run: python -m benchmarks.analysis
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

BIDBOARD = str(Path(sys.executable).with_name("bidboard"))
TRIALS_A_TEAM = 4
STUDY = f"""title = "Benchmark"
[game]
size = 6
trials = {TRIALS_A_TEAM}
[agents]
kind = "noisy"
[factors]
structure = ["horizontal", "vertical"]
"""


def run(folder: str, *arguments: str) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([BIDBOARD, *arguments], cwd=folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"bidboard {arguments[0]} failed.")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    print("| Command | Trials | Seconds | ÷ verify's | ÷ at 1,000 | Peak MB |\n|" + " --- |" * 6)
    first: dict[str, float] = {}
    for trials in (1000, 10_000):
        with TemporaryDirectory() as folder:
            Path(folder, "study.toml").write_text(STUDY)
            teams = str(trials // TRIALS_A_TEAM)
            taken = {
                "simulate": run(folder, "simulate", "study.toml", "--teams", teams, "--out", "log"),
                "analyze": run(folder, "analyze", "log", "--out", "analysis"),
            }
            peer, _ = run(folder, "verify", "log")
        for name, (seconds, peak) in taken.items():
            ratios = f"{seconds / peer:.1f} | {seconds / first.setdefault(name, seconds):.1f}"
            print(f"| `{name}` | {trials:,} | {seconds:.1f} | {ratios} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
