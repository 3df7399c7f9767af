"""What a study has sampled: its blocks, its teams and its matrices."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import pandas as pd

from experiments.analysis.factors import TEAM, Factors
from experiments.studies.study import Study

Sampling = Literal["by-block", "shared", "own"]
"""Each block has matrices of its own, or all teams share them, or the study brought its own."""


class SessionPlan(NamedTuple):
    study: Study
    seed: int
    teams_before: int


def sampling_of(sessions: Sequence[SessionPlan]) -> Sampling:
    if any(treatment.problem for session in sessions for treatment in session.study.treatments):
        return "own"
    return "by-block" if all(session.study.is_by_block for session in sessions) else "shared"


def with_design(
    observed: pd.DataFrame, sessions: Mapping[str, SessionPlan], factors: Factors
) -> pd.DataFrame:
    """Add the columns `block`, `period`, `matrix`, `stratum` and `unit`, each numbered from 1.

    A `stratum` holds the teams that are compared with each other. A `unit` is independent of all
    others, apart from any shared matrices. A survey at the end counts as a `matrix` of its own.
    """
    plans = [sessions[name] for name in observed["session"]]
    rows = list(zip(plans, observed["team"], observed["counted"].fillna(0), strict=True))
    blocks = [(p.seed, (p.teams_before + team - 1) // len(p.study.arms)) for p, team, _ in rows]
    matrices = [
        (block if plan.study.is_by_block else plan.seed, counted)
        for (plan, _, counted), block in zip(rows, blocks, strict=True)
    ]
    found = observed.assign(block=_numbered(blocks), matrix=_numbered(matrices))
    found["period"] = _periods(found, sessions)
    arm = (
        found.groupby(between).ngroup()
        if (between := factors.columns(False))
        else found["team"] * 0
    )
    if sampling_of(list(sessions.values())) == "by-block":
        return found.assign(stratum=_within_blocks(found, arm), unit=found["block"])
    # A session whose teams all had one arm is compared with other such sessions, as a whole.
    is_mixed = arm.groupby(found["session"]).transform("nunique") > 1
    is_one_unit = ~is_mixed & (arm.nunique() > 1)
    units = zip(found["session"], found["team"].mask(is_one_unit, 0), strict=True)
    strata = found["session"].where(is_mixed, "")
    return found.assign(stratum=_numbered(list(strata)), unit=_numbered(list(units)))


def _periods(rows: pd.DataFrame, sessions: Mapping[str, SessionPlan]) -> "pd.Series[int]":
    """Return each row's period, from its trial's number, since earlier trials may be excluded."""
    lengths = {
        (name, treatment.name): treatment.file.game.trials
        for name, session in sessions.items()
        for treatment in session.study.treatments
    }
    keys = zip(rows["session"], rows["treatment"], strict=True)
    length = pd.Series([lengths.get(key, 1) for key in keys], index=rows.index)
    if any(
        len({t.file.game.trials for t in arm}) > 1
        for s in sessions.values()
        for arm in s.study.arms
    ):
        first = rows.groupby([*TEAM, "treatment"], dropna=False)["counted"].transform("min")
        return first.groupby([rows[key] for key in TEAM]).rank(method="dense").fillna(1).astype(int)
    return ((rows["counted"].fillna(1) - 1) // length + 1).astype(int)


def _within_blocks(rows: pd.DataFrame, arm: "pd.Series[int]") -> list[int]:
    """Number the strata.

    A block that continues in a later session is one; a repeated one is not.
    """
    teams = rows.assign(arm=arm).drop_duplicates(TEAM)
    repeated = set(teams.loc[teams.duplicated(["block", "arm"]), "block"])
    keys = zip(rows["block"], rows["session"], strict=True)
    return _numbered([(block, session if block in repeated else "") for block, session in keys])


def _numbered(keys: Sequence[object]) -> list[int]:
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys), 1)}
    return [numbers[key] for key in keys]
