"""Playing a trial back, step by step, as the whole board or as one seat saw it."""

from functools import lru_cache

import msgspec
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe
from msgspec import Struct

from auction_core.game import events
from auction_core.game.commands import Cause, Move
from auction_core.game.replay import replay
from auction_core.game.state import State
from auction_core.game.turns import algorithm_move, turn_on
from auction_core.game.view import View, observe, oversee
from experiments.console.access import experimenters
from experiments.instructions.wording import seat_name
from experiments.models import Trial
from experiments.participant.chart import convergence_chart
from experiments.trials import store
from experiments.trials.trial_progress import progress_of

_SKIPPED_EVENTS = (
    events.TrialOpened,
    events.Awarded,
    events.Joined,
    events.Left,
    events.Interrupted,
    events.Recalled,
    events.ChatErased,
)
"""The events that get no step in a replay."""
_Steps = list[tuple[float, events.Event, State, State]]
"""Each step's time in seconds, its event, and the states before and after the event."""


class MoveComparison(Struct, frozen=True):
    seat: int
    actor: str
    cause: Cause
    move: Move
    ideal: Move


class ReplayStep(Struct, frozen=True):
    what: str
    """The event's type."""
    seconds: float
    """The time since the trial began, pauses included."""
    cursor: int
    """The step's x coordinate on the convergence chart."""
    comparison: MoveComparison | None
    view: View


@experimenters
@require_safe
def page(request: HttpRequest, code: str, serial: int) -> HttpResponse:
    trial = _find(code, serial)
    snapshot, points = progress_of(trial)
    # Each seat is named as in the first stage that has it.
    structures = [result.stage.structure for result in reversed(snapshot.state.results)]
    names = {seat: seat_name(each, seat) for each in structures for seat in each.seats}
    context = {
        "title": f"Team {trial.team.number if trial.team else ''}, trial {trial.number}",
        "code": code,
        "last": len(_steps_of(code, trial)) - 1,
        "seats": sorted(names.items()),
        "chart": convergence_chart(points, snapshot.state.parts.timing.unit),
    }
    return render(request, "console/replay.html", context)


@experimenters
@require_safe
def step(request: HttpRequest, code: str, serial: int, seat: int, index: int) -> HttpResponse:
    """Return one step of a replay as a seat saw it.

    Seat 0 gets the whole board, and so does a seat that a later restructuring adds.
    """
    trial = _find(code, serial)
    snapshot, points = progress_of(trial)
    steps = _steps_of(code, trial)
    if index >= len(steps) or seat not in (0, *snapshot.state.presence):
        raise Http404
    seconds, event, before, after = steps[index]
    found = ReplayStep(
        what=str(event.__struct_config__.tag),
        seconds=seconds,
        cursor=convergence_chart(points, after.parts.timing.unit).x_after(after.rounds_played),
        comparison=_comparison(before, event) if isinstance(event, events.Moved) else None,
        view=observe(after, seat) if seat in after.presence else oversee(after),
    )
    return HttpResponse(msgspec.json.encode(found), "application/json")


def _find(code: str, serial: int) -> Trial:
    begun = Trial.objects.select_related("team").filter(team__session__code=code, seq__gt=1)
    return get_object_or_404(begun.exclude(phase="waiting"), serial=serial)


def _steps_of(code: str, trial: Trial) -> _Steps:
    return _steps(code, trial.pk, trial.seq)


@lru_cache(maxsize=4)
def _steps(code: str, trial: int, seq: int) -> _Steps:
    times, log = zip(*store.events(trial), strict=True)
    states = list(replay(log))
    # A change rewrites the board, so the award before it needs a step of its own.
    before_change = {i - 1 for i, event in enumerate(log) if isinstance(event, events.StageOpened)}
    shown = [
        i
        for i, event in enumerate(log)
        if (states[i].phase != "waiting" and not isinstance(event, _SKIPPED_EVENTS))
        or i in before_change
    ]
    return [
        ((times[i] - times[shown[0]]).total_seconds(), log[i], states[i - 1], states[i])
        for i in shown
    ]


def _comparison(before: State, moved: events.Moved) -> MoveComparison:
    ideal = algorithm_move(turn_on(before, moved.post.seat, moved.post.bidder), before.settings)
    return MoveComparison(moved.post.seat, moved.actor, moved.cause, moved.move, ideal)
