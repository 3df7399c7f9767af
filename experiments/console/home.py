"""The console's first page."""

from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from experiments.console.access import experimenters
from experiments.models import Draft, Session
from experiments.sessions.deletion import has_ended


@experimenters
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    sessions = Session.objects.filter(purpose__in=["study", "rehearsal"]).order_by("-pk")
    counted = sessions.annotate(people=Count("participants__number"))
    page = Paginator(counted, 20).get_page(request.GET.get("page"))
    context = {
        "studies": Draft.objects.defer("body").order_by("-saved_at"),
        "sessions": page,
        "ended": {session.pk for session in page if has_ended(session)},
    }
    return render(request, "console/home.html", context)
