"""The health check, for a load balancer or a monitor."""

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from experiments.trials import heartbeat


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Report "ok" if people can play.

    That needs neither Redis nor workers, so neither is checked.
    """
    try:
        status = "ok" if heartbeat.is_fresh(timezone.now()) else "the database takes no writes"
    except DatabaseError:
        status = "the database does not answer"
    return JsonResponse({"status": status}, status=200 if status == "ok" else 503)
