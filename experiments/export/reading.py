"""Reading `events.jsonl` back, with any damage reported by line."""

from collections.abc import Iterable, Iterator
from itertools import count, groupby
from pathlib import Path

from auction_core.errors import InputError
from auction_core.game.replay import ReplayError
from experiments.eventlog.entries import Entry, from_line
from experiments.eventlog.logs import SessionLog, TrialLog, scheduled_trials
from experiments.eventlog.session_events import SessionOpened, TrialScheduled
from experiments.export.package import EVENTS, read_resources

LONGEST_LINE = 100_000_000
_Logs = Iterator[list[tuple[int, Entry]]]


class DamageError(InputError):
    def __init__(self, path: Path, line: int, what: str) -> None:
        super().__init__(f"{path}, line {line}: {what}. Export the session again.")


def read_export(folder: Path) -> SessionLog:
    """Return the logs in a folder. Each trial is replayed through the rules as it is read."""
    path = folder / EVENTS
    listed = read_resources(folder).get(EVENTS)
    if listed is None or not path.is_file():
        raise InputError(f"{folder}: has no {EVENTS}. Name a folder that bidboard exported.")
    by_log = groupby(_entries(path, listed.lines), key=lambda numbered: numbered[1].trial)
    logs = (_in_sequence(path, numbered) for _, numbered in by_log)
    own = [entry for _, entry in next(logs, [])]
    if not own or not isinstance(own[0].event, SessionOpened):
        raise DamageError(path, 1, "the log should begin with session_opened")
    log = SessionLog(own, _trials(path, scheduled_trials(own), logs, len(own)))
    try:
        _ = log.state
    except (LookupError, ValueError, AttributeError, AssertionError):
        raise DamageError(path, 1, "the session's own events do not follow one another") from None
    return log


def _entries(path: Path, expected: int) -> Iterator[tuple[int, Entry]]:
    session = None
    with path.open("rb") as file:
        for number in count(1):
            line = file.readline(LONGEST_LINE).removeprefix(b"\xef\xbb\xbf")
            if not line or (number > expected and not line.strip() and not file.peek()):
                break
            try:
                entry = from_line(line)
            except ValueError as error:
                raise DamageError(path, number, f"this line {error}") from None
            session = session or entry.session
            if entry.session != session:
                raise DamageError(path, number, f"this line is not from the session {session}")
            if number > expected:
                raise DamageError(path, number, f"the log goes on, but it had {expected} lines")
            yield number, entry
    if number <= expected:
        raise DamageError(path, number, f"the log ends here, but it had {expected} lines")


def _in_sequence(path: Path, numbered: Iterable[tuple[int, Entry]]) -> list[tuple[int, Entry]]:
    log = []
    for seq, (line, entry) in enumerate(numbered, 1):
        if entry.seq != seq:
            raise DamageError(path, line, f"event {seq} should be here, not event {entry.seq}")
        log.append((line, entry))
    return log


def _trials(
    path: Path, scheduled: list[TrialScheduled], logs: _Logs, line: int
) -> Iterator[TrialLog]:
    for trial in scheduled:
        numbered = next(logs, [])
        if not numbered or numbered[0][1].trial != trial.trial:
            raise DamageError(path, line + 1, f"trial {trial.trial} should begin here")
        log = TrialLog(trial, [entry for _, entry in numbered])
        try:
            _ = log.states
        except ReplayError as error:
            raise DamageError(path, numbered[error.index][0], str(error).rstrip(".")) from None
        except (LookupError, ArithmeticError, ValueError):
            # The rules trust a trial's set-up, since in play it comes from a checked study.
            raise DamageError(path, numbered[0][0], "the rules cannot play this trial") from None
        line = numbered[-1][0]
        yield log
    if next(logs, None):
        raise DamageError(path, line + 1, "this trial is not one of the session's")
