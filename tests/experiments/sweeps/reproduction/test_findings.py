"""Verdicts follow from the counts, here made up so that the right ones are known."""

from decimal import Decimal

from auction_core.delays import Workload
from experiments.sweeps.outcomes import AuctionOutcome
from experiments.sweeps.profiles import load_profile
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.findings import findings
from experiments.sweeps.reproduction.results import DelaySample, Run, RunResults

TEAMS = [
    ("centralized", 1, "forward"),
    ("centralized", 1, "reverse"),
    *(
        (kind, bands, "reverse" if kind == "vertical" else "forward")
        for kind in paper.STRUCTURES
        for bands in paper.DMS
    ),
]


def verdicts(counts, agrees=True):
    """`counts` gives the cells and the messages, which take people 1 s each."""

    def outcome(run, size, kind, bands, direction):
        cells, messages = counts(run, size, kind, bands)
        rest = dict.fromkeys(Workload.__struct_fields__, 0)
        work = Workload(**rest | {"cells": round(cells), "messages": round(messages)})
        dms = bands**2 if kind == "checkerboard" else bands
        return AuctionOutcome(
            run, kind, bands, dms, dms, direction, Decimal(0), True, 1, 0, work, ()
        )

    sizes = {*paper.CASE_2_SIZES, *paper.CASE_3_SIZES}
    runs = [
        Run(
            [DelaySample("main", n, [outcome(run, n, *team) for team in TEAMS]) for n in sizes],
            agrees,
        )
        for run in (1, 2)
    ]
    return {each.claim: each.holds for each in findings(RunResults(runs, load_profile("people")))}


def test_counts_shaped_like_the_papers_bear_out_all_its_findings():
    # w·n²/m + c·m is least at m = n·√(w/c). For n = 800 that is 4.7, 5.2, 5.7 and 5.2. The
    # block-diagonal structure is held at 2 DMs up to n = 600, so that it climbs late.
    def counts(run, size, kind, bands):
        weight, link = {
            "centralized": (2, 0),
            "horizontal": (1, 29_000),
            "vertical": (0.8, 19_000),
            "block-diagonal": (1.5, 30_000 if size > 600 else 10**6),
            "checkerboard": (1.5, 35_500),
        }[kind]
        return weight * size**2 / bands, link * bands

    assert set(verdicts(counts).values()) == {"yes"}


def test_dms_that_only_add_messages_bear_out_no_gain():
    found = verdicts(lambda run, size, kind, bands: (size**2, 10 * (bands - 1)), agrees=False)
    assert {claim for claim, holds in found.items() if holds != "no"} == {
        "More DMs lengthen the coordination delay.",
        "The checkerboard is the least efficient.",
    }


def test_a_finding_that_fails_in_one_structure_holds_in_part():
    found = verdicts(lambda run, size, kind, bands: (size / bands ** (kind != "block-diagonal"), 1))
    assert found["More DMs shorten the computation delay."] == "in part"


def test_a_lead_within_chance_does_not_make_the_vertical_structure_quickest():
    # It leads by 300 s and trails by 100 s: a mean lead of 100 s, with a standard error of 200 s.
    def counts(run, size, kind, bands):
        return {1: 700, 2: 1100}[run] if kind == "vertical" else 1000, 1

    assert verdicts(counts)["The vertical structure is the quickest."] == "no"
