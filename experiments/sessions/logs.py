"""Reading all of a session's logs out of the database."""

from collections.abc import Iterator

from experiments.eventlog.codec import FORMAT
from experiments.eventlog.entries import Entry
from experiments.eventlog.logs import SessionLog, TrialLog, scheduled_trials
from experiments.models import Session, Trial
from experiments.sessions import store
from experiments.trials import store as trials


def stored_log(session: Session) -> SessionLog:
    """Return the session's logs so far. Play may go on while they are read."""
    own = [
        Entry(FORMAT, session.code, None, seq, at, event)
        for seq, (at, event) in enumerate(store.whole_log(session), 1)
    ]

    def trial_logs() -> Iterator[TrialLog]:
        ids = dict(Trial.objects.filter(team__session=session).values_list("serial", "id"))
        for scheduled in scheduled_trials(own):
            entries = [
                Entry(FORMAT, session.code, scheduled.trial, seq, at, event)
                for seq, (at, event) in enumerate(trials.events_with_calls(ids[scheduled.trial]), 1)
            ]
            yield TrialLog(scheduled, entries)

    return SessionLog(own, trial_logs())
