"""What an experimenter can do to a running session. Each act is logged with what it causes."""

from django.db.models import QuerySet

from auction_core.game import commands
from experiments.live import store as trials
from experiments.models import ChatText, FormDraft, Recruit, Session, Trial
from experiments.sessions import store
from experiments.sessions.deletion import overwrite_deleted_rows
from experiments.sessions.events import Intervened, Reason, Released
from experiments.sessions.gathering import give_up_place, run_lobby
from experiments.sessions.lobby import Order
from experiments.sessions.state import seat_of


def intervene(session: Session, act: Intervened) -> None:
    """Any act but those that have a function of their own below."""
    with store.writing(session) as scribe:
        scribe.record(act)
        match act.action:
            case "pause":
                _command_current(scribe, act.team, commands.Pause())
            case "resume":
                _command_current(scribe, act.team, commands.Resume())
            case "add_time":
                _command_current(scribe, act.team, commands.AddTime(act.seconds or 0))
            case "end":
                _end(scribe, act.team)
            case "remove" if act.participant:
                _release(scribe, act.participant, "removed")
            case "let_back" if act.participant:
                session.participants.filter(number=act.participant).update(may_return=True)
            case "erase" if act.participant:
                _erase(scribe, act.participant)
    if act.action == "erase":
        overwrite_deleted_rows()


def close_round(session: Session, by: str, serial: int, hurry: commands.Hurry) -> bool:
    """Returns False if the phase that the experimenter saw had closed by itself meanwhile."""
    with store.writing(session) as scribe:
        trial = _unfinished(scribe, None).filter(serial=serial).select_related("team").first()
        if not (trial and trial.team and trials.command(trial.pk, hurry, scribe.now)):
            return False
        scribe.record(Intervened("close_round", by, trial.team.number))
        return True


def form_teams(session: Session, by: str, order: Order) -> int:
    """Returns how many were formed."""
    with store.writing(session) as scribe:
        before = sum(plan.formed for plan in scribe.state.teams.values())
        scribe.record(Intervened("form_teams", by, text=order))
        run_lobby(scribe, order)
        return sum(plan.formed for plan in scribe.state.teams.values()) - before


def _unfinished(scribe: store.Scribe, team: int | None) -> QuerySet[Trial]:
    """Of one team, or of all that have been formed."""
    formed = [n for n, plan in scribe.state.teams.items() if plan.formed and team in (None, n)]
    return trials.unfinished().filter(team__session=scribe.session, team__number__in=formed)


def _command_current(scribe: store.Scribe, team: int | None, command: commands.Command) -> None:
    """Give a command to the trial that each team is in.

    Another process may end that trial at this very moment. Then the next trial gets the command.
    """
    current = _unfinished(scribe, team).filter(after=None)
    waiting = list(current.values_list("pk", "team"))
    while waiting:
        trial, team_key = waiting.pop(0)
        if not trials.command(trial, command, scribe.now):
            waiting += current.filter(team=team_key, pk__gt=trial).values_list("pk", "team")


def _end(scribe: store.Scribe, team: int | None) -> None:
    for trial in list(_unfinished(scribe, team).values_list("pk", flat=True)):
        trials.command(trial, commands.Stop("stopped"), scribe.now)
    for person in scribe.state.unseated():
        if team is None or (person.reserved and person.brief and person.brief.team == team):
            scribe.record(Released(person.number, "ended"))


def _release(scribe: store.Scribe, number: int, reason: Reason) -> None:
    person = scribe.state.people[number]
    if person.released or person.finished:
        return
    scribe.record(Released(number, reason))
    give_up_place(scribe, number)


def _erase(scribe: store.Scribe, number: int) -> None:
    """Moves stay, since the teammates' data mean nothing without them. They name nobody."""
    _release(scribe, number, "removed")
    session, person = scribe.session, scribe.state.people[number]
    session.answers.filter(participant=number).delete()
    Recruit.objects.filter(session=session, participant__number=number).delete()
    FormDraft.objects.filter(participant__session=session, participant__number=number).delete()
    if not person.place:
        return
    study, plan = store.frozen_study(session), scribe.state.teams[person.place.team]
    reached = Trial.objects.filter(
        team__session=session, team__number=person.place.team, after=None
    )
    for trial in reached:
        scheduled = plan.trials[trial.number - 1]
        if study.treatment(scheduled.treatment).settings.chat:
            seat = seat_of(person, scheduled)
            # The event comes first, so that no message can slip in behind the deletion.
            trials.command(trial.pk, commands.EraseChat(seat), scribe.now)
            ChatText.objects.filter(trial=trial, seat=seat).delete()
