"""What an experimenter can do to a running session. Each act is logged with what it causes."""

from django.db.models import QuerySet

from auction_core.game import commands
from experiments.eventlog.session_events import Action, Intervened, Reason, Released
from experiments.eventlog.session_state import seat_of
from experiments.models import ChatText, FormDraft, Recruit, Session, Trial
from experiments.sessions import store
from experiments.sessions.deletion import overwrite_deleted_rows
from experiments.sessions.lobby import Order
from experiments.sessions.lobby_service import give_up_place, run_lobby
from experiments.trials import store as trials


def intervene(session: Session, act: Intervened) -> None:
    """Log an experimenter's action and carry it out.

    Cutting play short and forming teams have their own functions below.
    """
    with store.writing(session) as writer:
        writer.record(act)
        match act.action:
            case "pause":
                _command_current(writer, act.team, commands.Pause())
            case "resume":
                _command_current(writer, act.team, commands.Resume())
            case "add_time":
                _command_current(writer, act.team, commands.AddTime(act.seconds or 0))
            case "end":
                _end(writer, act.team)
            case "remove" if act.participant:
                _release(writer, act.participant, "removed")
            case "let_back" if act.participant:
                session.participants.filter(number=act.participant).update(may_return=True)
            case "erase" if act.participant:
                _erase(writer, act.participant)
    if act.action == "erase":
        overwrite_deleted_rows()


def cut_short(
    session: Session, by: str, serial: int, command: commands.Hurry | commands.BringChange
) -> bool:
    """End a phase or a stage early. Return False if it had ended by itself meanwhile."""
    action: Action = "close_round" if isinstance(command, commands.Hurry) else "bring_change"
    with store.writing(session) as writer:
        trial = _unfinished(writer, None).filter(serial=serial).select_related("team").first()
        if not (trial and trial.team and trials.command(trial.pk, command, writer.now)):
            return False
        writer.record(Intervened(action, by, trial.team.number))
        return True


def form_teams(session: Session, by: str, order: Order) -> int:
    """Form teams from the people in the lobby, and return how many were formed."""
    with store.writing(session) as writer:
        before = sum(plan.formed for plan in writer.state.teams.values())
        writer.record(Intervened("form_teams", by, text=order))
        run_lobby(writer, order)
        return sum(plan.formed for plan in writer.state.teams.values()) - before


def _unfinished(writer: store.SessionWriter, team: int | None) -> QuerySet[Trial]:
    """Return the unfinished trials of one team, or of every formed team if `team` is None."""
    formed = [n for n, plan in writer.state.teams.items() if plan.formed and team in (None, n)]
    return trials.unfinished().filter(team__session=writer.session, team__number__in=formed)


def _command_current(
    writer: store.SessionWriter, team: int | None, command: commands.Command
) -> None:
    """Give a command to the trial that each team is in.

    Another process may end that trial at this very moment. Then the next trial gets the command.
    """
    current = _unfinished(writer, team).filter(after=None)
    waiting = list(current.values_list("pk", "team"))
    while waiting:
        trial, team_key = waiting.pop(0)
        if not trials.command(trial, command, writer.now):
            waiting += current.filter(team=team_key, pk__gt=trial).values_list("pk", "team")


def _end(writer: store.SessionWriter, team: int | None) -> None:
    for trial in list(_unfinished(writer, team).values_list("pk", flat=True)):
        trials.command(trial, commands.Stop("stopped"), writer.now)
    for person in writer.state.unseated():
        if team is None or (person.reserved and person.brief and person.brief.team == team):
            writer.record(Released(person.number, "ended"))


def _release(writer: store.SessionWriter, number: int, reason: Reason) -> None:
    person = writer.state.people[number]
    if person.released or person.finished:
        return
    writer.record(Released(number, reason))
    give_up_place(writer, number)


def _erase(writer: store.SessionWriter, number: int) -> None:
    """Erase a participant's answers, drafts, recruiting id and chat, with any prompts.

    Their moves stay. These name nobody, and the teammates' data mean nothing without them.
    """
    _release(writer, number, "removed")
    session, person = writer.session, writer.state.people[number]
    session.answers.filter(participant=number).delete()
    Recruit.objects.filter(session=session, participant__number=number).delete()
    FormDraft.objects.filter(participant__session=session, participant__number=number).delete()
    if not person.place:
        return
    study, plan = store.frozen_study(session), writer.state.teams[person.place.team]
    reached = Trial.objects.filter(
        team__session=session, team__number=person.place.team, after=None
    )
    for trial in reached:
        scheduled = plan.trials[trial.number - 1]
        if study.treatment(scheduled.treatment).settings.chat:
            seat = seat_of(person, scheduled)
            # The event comes first, so that no message can slip in behind the deletion.
            trials.command(trial.pk, commands.EraseChat(seat), writer.now)
            ChatText.objects.filter(trial=trial, seat=seat).delete()
            trial.calls.update(prompt=None, reply=None)
