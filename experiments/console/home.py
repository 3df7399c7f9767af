"""The console's first page."""

from django.core.paginator import Paginator
from django.db.models import Count, Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from experiments.console.access import experimenters
from experiments.live.store import unfinished
from experiments.models import Draft, Session


@experimenters
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    sessions = Session.objects.filter(purpose__in=["study", "rehearsal"]).annotate(
        people=Count("participants__number"),
        is_open=Exists(unfinished().filter(team__session=OuterRef("pk"))),
    )
    context = {
        "studies": Draft.objects.defer("body").order_by("-saved_at"),
        "sessions": Paginator(sessions.order_by("-pk"), 20).get_page(request.GET.get("page")),
    }
    return render(request, "console/home.html", context)
