"""The chat and the language models of a trial: who writes, when, to whom, and how models fare."""

from collections.abc import Iterator

from auction_core.game import events
from experiments.analysis.timeline import Timeline
from experiments.analysis.values import Measures, Missing

ANSWER_SECONDS = 20
"""A message counts as an answer if the one before it is another seat's, and at most this old."""


def messages(trial: Timeline) -> Iterator[tuple[dict[str, object], Measures]]:
    """Yield each message's labels and measures. Its text, which may be erased, is not used."""
    previous = None
    for (entry, state), at in zip(trial.log.steps(), trial.times, strict=True):
        if not isinstance(said := entry.event, events.Said):
            continue
        labels: dict[str, object] = {
            "seq": entry.seq,
            "seat": said.seat,
            "writer": state.writer_in(said.seat),
        }
        if (
            previous
            and previous[0] != said.seat
            and (entry.at - previous[2]).total_seconds() <= ANSWER_SECONDS
        ):
            labels |= {"answers_seat": previous[0], "answers_writer": previous[1]}
        previous = said.seat, labels["writer"], entry.at
        yield labels, {"seconds": at, "share_of_trial": at / (trial.times[-1] or 1)}


def model_play(trial: Timeline) -> Measures:
    due = [d for d in trial.decisions if d.before.agent_in(d.seat).kind == "model"]
    called = (e.event.call for e in trial.log.entries if isinstance(e.event, events.ModelCalled))
    # A call that got no reply says nothing of the model.
    replies = [c.status == "ok" for c in called if c.purpose != "chat" and c.prompt_tokens]
    no_model = Missing("no model was to make a move")
    return {
        "fallback_share": sum(d.player != "model" for d in due) / len(due) if due else no_model,
        "legal_replies": sum(replies) / len(replies) if replies else Missing("no model replied"),
    }
