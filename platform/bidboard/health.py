"""The route that a load balancer or a monitor asks."""

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from experiments.trials import heartbeat


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Well if people can play. They can without Redis and workers, so neither is asked."""
    try:
        status = "ok" if heartbeat.is_fresh(timezone.now()) else "the database takes no writes"
    except DatabaseError:
        status = "the database does not answer"
    return JsonResponse({"status": status}, status=200 if status == "ok" else 503)
