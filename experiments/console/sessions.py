"""A session's pages: the monitor, the links, the payments and the exports."""

from io import BytesIO

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auction_core.errors import InputError
from experiments.addresses import is_loopback, qr_code, site_address
from experiments.console.access import experimenters
from experiments.console.monitoring import Monitor
from experiments.downloads import download
from experiments.jobs.exports import Analyse, Export
from experiments.jobs.session_files import delete_jobs_of
from experiments.jobs.tasks import submit
from experiments.jobs.work import Work
from experiments.models import Job, Session
from experiments.participant.links import join_link, team_links
from experiments.sessions import deletion, store
from experiments.sessions.model_use import model_use
from experiments.sessions.payments import bonus_list, bonus_list_warnings, payments, payments_csv

TEAMS_ON_A_PAGE = 60
PEOPLE_ON_A_PAGE = 50
_MOST_NAMED = 50


@experimenters
@require_safe
def monitor(request: HttpRequest, code: str) -> HttpResponse:
    session = get_object_or_404(Session, code=code)
    seen = Monitor(session, timezone.now())
    formed = seen.formed_teams()
    teams = Paginator(formed, TEAMS_ON_A_PAGE).get_page(request.GET.get("teams"))
    people = Paginator([*seen.state.people.values()], PEOPLE_ON_A_PAGE).get_page(
        request.GET.get("people")
    )
    wanted = [number for number in formed if str(number) == request.GET.get("team")]
    opened = next(iter(seen.teams(wanted)), None) if wanted else None
    members = [seat.person for seat in opened.seats if seat.person] if opened else []
    rows = {row.person.number: row for row in seen.people([*people, *members])}
    cards = seen.teams(list(teams))
    return _render(
        request,
        session,
        "monitor",
        monitor=seen,
        formed=formed,
        team_page=teams,
        teams=cards,
        troubled=sum(bool(card.troubles) for card in cards),
        overdue=sorted(seen.overdue_teams)[:_MOST_NAMED],
        failed=sorted(seen.teams_with_failed_agents)[:_MOST_NAMED],
        models=model_use(session),
        opened=opened,
        seats=opened and [(s, s.person and rows[s.person.number]) for s in opened.seats],
        people_page=people,
        people=[rows[person.number] for person in people],
    )


@experimenters
@require_safe
def watch(request: HttpRequest, code: str, number: int) -> HttpResponse:
    """Show a team's board with every cell. When a trial ends, the page moves on to the next."""
    session = get_object_or_404(Session, code=code)
    team = get_object_or_404(session.teams, number=number)
    if (trial := team.current_trial()).is_over:
        return redirect("monitor", code)
    socket = f"/ws/v1/watch/{team.token}/?trial={trial.number}"
    context = {"title": f"Team {number}", "socket": socket, "link": request.path}
    return render(request, "participant/board.html", context)


@experimenters
@require_safe
def links(request: HttpRequest, code: str) -> HttpResponse:
    session, address = get_object_or_404(Session, code=code), site_address(request)
    join, rooms = join_link(session, address), session.rooms.all()
    joined = session.participants.filter(team=0) | session.participants.exclude(desk=None)
    return _render(
        request,
        session,
        "links",
        join=join,
        qr=join and qr_code(join.partition("?")[0]),
        rooms=[(room, address + reverse("room", args=[room.name])) for room in rooms],
        teams=team_links(session, address),
        joined=[(p.number, address + reverse("play", args=[p.token])) for p in joined],
        loopback=is_loopback(address),
    )


@experimenters
@require_safe
def pay(request: HttpRequest, code: str) -> HttpResponse:
    session = get_object_or_404(Session, code=code)
    owed, service = payments(session), store.frozen_study(session).file.recruiting.service
    people = store.current(session).people
    return _render(
        request,
        session,
        "payments",
        payments=[(payment, people[payment.participant].erased) for payment in owed],
        total=sum(payment.pay for payment in owed),
        currency=store.current(session).opened.purse.currency,
        unfinished=sum(payment.status not in ("finished", "released") for payment in owed),
        bonuses=bonus_list(owed) if service == "prolific" else None,
        warnings=bonus_list_warnings(session, owed) if service == "prolific" else [],
    )


@experimenters
@require_safe
def pay_file(request: HttpRequest, code: str) -> FileResponse:
    owed = payments(get_object_or_404(Session, code=code))
    return download(BytesIO(payments_csv(owed)), f"payments-{code}.csv")


@experimenters
@require_http_methods(["GET", "HEAD", "POST"])
def data(request: HttpRequest, code: str) -> HttpResponse:
    session = get_object_or_404(Session, code=code)
    alike = Session.objects.filter(title=session.title, purpose=session.purpose).exclude(code=code)
    if request.method == "POST":
        work: Work
        if (wanted := request.POST.get("make")) == "analysis":
            pooled = (
                s.code for s in alike.order_by("pk") if s.code in request.POST.getlist("pool")
            )
            work, title = Analyse((code, *pooled)), "Analysis"
        else:
            work = Export(code, workbook=wanted == "workbook")
            title = "Workbook" if wanted == "workbook" else "Export"
        job = submit(work, Job(title=f"{title} of {session.title}", session=session))
        return redirect("job", job.token)
    progress, plans = store.progress(session), store.current(session).teams.values()
    begun = [trial for plan in plans for trial in plan.trials if progress.has_begun(trial)]
    return _render(
        request,
        session,
        "data",
        jobs=session.jobs.order_by("-pk")[:20],
        alike=alike.order_by("-pk")[:100],
        trials=Paginator(begun, 200).get_page(request.GET.get("page")),
    )


@experimenters
@require_POST
def delete(request: HttpRequest, code: str) -> HttpResponse:
    session = get_object_or_404(Session, code=code)
    try:
        deletion.check_deletable(session)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("monitor", code)
    delete_jobs_of(session)
    deletion.delete_session(session)
    messages.info(request, f"The session {code} is deleted. Downloads and backups are not.")
    return redirect("console")


def _render(request: HttpRequest, session: Session, tab: str, **context: object) -> HttpResponse:
    shared = {"title": session.title, "session": session, "tab": tab}
    shared["has_ended"] = deletion.has_ended(session)
    return render(request, f"console/{tab}.html", shared | context)
