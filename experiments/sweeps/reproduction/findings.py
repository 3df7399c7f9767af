"""The paper's findings, each put to the test of the runs."""

from collections.abc import Iterable
from math import sqrt
from statistics import correlation, fmean, stdev
from typing import Literal

from msgspec import Struct

from auction_core.delays import duration
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.results import Case, RunResults

Verdict = Literal["yes", "in part", "no"]

_FIVE = paper.CASE_2_DMS
_SLIGHT = 0.01
_CHANCE = 3  # A difference within this many standard errors counts as chance.
_ORDER = "(horizontal, vertical, block-diagonal, checkerboard)"


class Finding(Struct, frozen=True):
    claim: str
    holds: Verdict
    evidence: str


def findings(results: RunResults) -> list[Finding]:
    case = results.at()
    return [
        _same_solution(results),
        _all_are_quicker(case),
        _five_is_best(case),
        _computation_falls(case),
        _coordination_grows(case),
        _vertical_is_quickest(case),
        _whole_lines_are_quicker(case),
        _checkerboard_is_least_efficient(case),
        _size_pays(results),
        _staircase(results),
        _two_climb_slowly(results),
    ]


def _same_solution(results: RunResults) -> Finding:
    agreed = sum(run.agrees for run in results.runs)
    return Finding(
        "Every structure reaches the centralized solution.",
        "yes" if agreed == len(results.runs) else "no",
        f"Played with five DMs, all four reached the exact solver's optimum, in the centralized "
        f"auction's rounds, in {agreed} of {len(results.runs)} runs.",
    )


def _all_are_quicker(case: Case) -> Finding:
    speedups = [row.speedup for row in case.rows()[1:]]
    return Finding(
        "At 800×800 every distributed auction is quicker than the centralized.",
        _verdict(speedup > 1 for speedup in speedups),
        f"Speedups run from {min(speedups):#.2g} to {max(speedups):#.2g}. The paper has 2 to 3.3.",
    )


def _five_is_best(case: Case) -> Finding:
    best = tuple(case.best(kind).bands for kind in paper.STRUCTURES)
    return Finding(
        f"The best numbers of DMs are 5, 5, 6 and 5×5 {_ORDER}.",
        _verdict(ours == theirs for ours, theirs in zip(best, paper.BEST_DMS, strict=True)),
        f"They are {_listed(best)}×{best[-1]}, of {paper.DMS[0]} to {paper.DMS[-1]} tried.",
    )


def _computation_falls(case: Case) -> Finding:
    ratios = [
        case.row(kind, _FIVE).computation / case.row(kind, 2).computation
        for kind in paper.STRUCTURES
    ]
    return Finding(
        "More DMs shorten the computation delay.",
        _verdict(ratio < 1 - _SLIGHT for ratio in ratios),
        f"From 2 DMs to 5 it changes by {_listed(f'{ratio - 1:+z.1%}' for ratio in ratios)}.",
    )


def _coordination_grows(case: Case) -> Finding:
    ratios = [
        case.row(kind, 10).coordination / case.row(kind, 2).coordination
        for kind in paper.STRUCTURES
    ]
    return Finding(
        "More DMs lengthen the coordination delay.",
        _verdict(ratio > 1 + _SLIGHT for ratio in ratios),
        f"From 2 DMs to 10 it changes by {_listed(f'{ratio - 1:+z.2%}' for ratio in ratios)}.",
    )


def _vertical_is_quickest(case: Case) -> Finding:
    pairs = zip(case.totals("vertical", _FIVE), case.totals("horizontal", _FIVE), strict=True)
    gaps = [vertical - horizontal for vertical, horizontal in pairs]
    gap, error = fmean(gaps), stdev(gaps) / sqrt(len(gaps))
    quickest = min(paper.STRUCTURES, key=lambda kind: case.row(kind, _FIVE).total)
    return Finding(
        "The vertical structure is the quickest.",
        _verdict([quickest == "vertical" and -gap > _CHANCE * error]),
        f"With five DMs it is {duration(abs(gap))} {'slower' if gap > 0 else 'quicker'} than "
        f"horizontal, with a standard error of {duration(error)}. It is the horizontal structure "
        "on the transposed matrix, so on random matrices they differ only by chance.",
    )


def _whole_lines_are_quicker(case: Case) -> Finding:
    speedups = [case.row(kind, _FIVE).speedup for kind in paper.STRUCTURES]
    return Finding(
        "Horizontal and vertical do better than block-diagonal and checkerboard.",
        _verdict(speedup > max(speedups[2:]) for speedup in speedups[:2]),
        f"With five DMs the speedups are {_listed(f'{speedup:#.2g}' for speedup in speedups)}.",
    )


def _checkerboard_is_least_efficient(case: Case) -> Finding:
    *others, checkerboard = rows = [case.row(kind, _FIVE) for kind in paper.STRUCTURES]
    return Finding(
        "The checkerboard is the least efficient.",
        _verdict(checkerboard.efficiency < row.efficiency for row in others),
        f"With five DMs the efficiencies are {_listed(f'{row.efficiency:#.2g}' for row in rows)}.",
    )


def _size_pays(results: RunResults) -> Finding:
    speedups = [
        results.at(size).row(kind, _FIVE).speedup
        for size in paper.CASE_2_SIZES
        if size > 500
        for kind in paper.STRUCTURES
    ]
    return Finding(
        "Beyond 500×500, five DMs are quicker than one in every structure.",
        _verdict(speedup > 1 for speedup in speedups),
        f"At 640 and 800 the speedups run from {min(speedups):#.2g} to {max(speedups):#.2g}.",
    )


def _staircase(results: RunResults) -> Finding:
    sizes = list(paper.CASE_3_SIZES)
    stairs = _best_dms_by_size(results)
    return Finding(
        "The best number of DMs climbs in steps with the size of the matrix.",
        _verdict(len(set(steps)) > 1 and correlation(sizes, steps) > 0.5 for steps in stairs),
        f"From 30×30 to 810×810 it goes {_listed(f'{s[0]} to {s[-1]}' for s in stairs)}.",
    )


def _two_climb_slowly(results: RunResults) -> Finding:
    horizontal, vertical, diagonal, checkerboard = means = list(
        map(fmean, _best_dms_by_size(results))
    )
    return Finding(
        "It climbs more slowly for horizontal and block-diagonal than for the other two.",
        _verdict(mean < min(vertical, checkerboard) for mean in (horizontal, diagonal)),
        f"Over all sizes it averages {_listed(f'{mean:.1f}' for mean in means)}.",
    )


def _best_dms_by_size(results: RunResults) -> list[list[int]]:
    """Return each structure's best number of DMs at each size of Case 3."""
    cases = [results.at(size) for size in paper.CASE_3_SIZES]
    return [[case.best(kind).bands for case in cases] for kind in paper.STRUCTURES]


def _verdict(checks: Iterable[bool]) -> Verdict:
    passed = set(checks)
    return "in part" if len(passed) > 1 else "yes" if True in passed else "no"


def _listed(items: Iterable[object]) -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}"
