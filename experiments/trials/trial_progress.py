"""A trial's value after each round, cached for pages that are drawn again and again."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from auction_core.game.events import Awarded
from auction_core.game.state import State
from experiments.models import Trial
from experiments.trials import store
from experiments.trials.snapshot import TrialSnapshot


class RoundResult(NamedTuple):
    round: int
    value: Decimal
    bound: Decimal | None
    optimum: Decimal
    stage: int
    """The stage's number, counting announced changes only."""


class TrialProgress(NamedTuple):
    snapshot: TrialSnapshot
    points: tuple[RoundResult, ...]
    """One for the start, one after each round, and one after each announced change."""

    @property
    def optimum(self) -> Decimal:
        """The optimum of the open stage."""
        return self.points[-1].optimum


@dataclass
class _ProgressCache:
    progress: TrialProgress | None = None


@lru_cache(maxsize=128)
def _cache_of(team: str, trial: int) -> _ProgressCache:
    return _ProgressCache()


def progress_of(trial: Trial) -> TrialProgress:
    """Return a trial's progress. Only events that this process has not seen yet are read."""
    known = _cache_of(trial.team.token if trial.team else "", trial.pk)
    progress = known.progress
    log = store.events(trial.pk, progress.snapshot.seq if progress else 0)
    if progress is None:
        snapshot = TrialSnapshot.opened(*next(log))
        progress = TrialProgress(snapshot, (_point(snapshot.state),))
    snapshot, points = progress
    for at, event in log:
        snapshot = snapshot.after([(at, event)])
        if isinstance(event, Awarded) or _visible_stage(snapshot.state) != points[-1].stage:
            points += (_point(snapshot.state),)
    known.progress = TrialProgress(snapshot, points)
    return known.progress


def _point(state: State) -> RoundResult:
    optimum, stage = state.stage.optimum.value, _visible_stage(state)
    return RoundResult(state.rounds_played, state.value, state.dual_bound, optimum, stage)


def _visible_stage(state: State) -> int:
    return state.notice.stage if state.notice else 1
