"""Deleting a session that has ended, with everything that is stored about its people."""

from django.db import connection, transaction

from auction_core.errors import InputError
from experiments.models import ChatText, Recruit, Session, StoredCall, Trial, TrialEvent
from experiments.sessions import store
from experiments.trials import store as trials


def has_ended(session: Session) -> bool:
    """Whether the experimenter has ended the session, or all of its trials are over."""
    is_played_out = not trials.unfinished().filter(team__session=session).exists()
    return is_played_out or store.current(session).ended


def delete_session(session: Session) -> None:
    """Delete the session's rows. Its jobs, which have files too, must have been deleted first."""
    with transaction.atomic():
        Session.objects.select_for_update().get(pk=session.pk)
        practices = list(session.participants.exclude(practice=None).values_list("practice"))
        own = Trial.objects.filter(team__session=session) | Trial.objects.filter(
            pk__in=[key for (key,) in practices]
        )
        Recruit.objects.filter(session=session).delete()
        session.participants.all().delete()
        ChatText.objects.filter(trial__in=own).delete()
        StoredCall.objects.filter(trial__in=own).delete()
        TrialEvent.objects.filter(trial__in=own).delete()
        own.update(after=None)
        own.delete()
        for rows in (session.answers, session.events, session.teams):
            rows.all().delete()
        session.delete()
    overwrite_deleted_rows()


def check_deletable(session: Session) -> None:
    if not has_ended(session):
        raise InputError(
            f"The session {session.code} is still open. End it on its monitor, then delete it."
        )


def overwrite_deleted_rows() -> None:
    """Empty SQLite's write-ahead log, which still holds older copies of deleted rows."""
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
