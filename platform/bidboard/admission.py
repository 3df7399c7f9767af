"""Asking newcomers to wait while the server is full. Those who have joined are always served."""

import logging
import math
import re
import secrets
import time
from collections.abc import Callable
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import translation
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.log import log_response

from bidboard.occupancy import occupancy
from experiments.models import Participant, Room

logger = logging.getLogger(__name__)
_ENTRANCES = {"play", "join", "room", "desk"}
_RESERVATION = "bidboard.reservation"
_RETRY_SECONDS = 15
_WARN_SECONDS = 60


class WaitWhenFull(MiddlewareMixin):
    _warned_at = -math.inf

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: dict[str, str]
    ) -> HttpResponse | None:
        page = request.resolver_match and request.resolver_match.url_name
        if page not in _ENTRANCES:
            return None
        if request.method == "POST" and "consent" in request.POST:
            # Many may agree at once, so each takes a place now, and not only when a socket opens.
            reservation = secrets.token_hex(8)
            if occupancy.try_to_enter(reservation):
                request.META[_RESERVATION] = reservation
                return None
        elif occupancy.has_room():
            return None
        return None if _has_joined(request, page, kwargs) else self._refusal(request)

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if reservation := request.META.get(_RESERVATION):
            link = re.fullmatch(r"/play/([\w-]+)/", response.get("Location") or "")
            occupancy.leave(reservation, comes_back_as=link[1] if link else None)
        return response

    def _refusal(self, request: HttpRequest) -> HttpResponse:
        if time.monotonic() - self._warned_at > _WARN_SECONDS:
            self._warned_at = time.monotonic()
            logger.warning(
                "This server is full, with %s participants. Newcomers are asked to wait.",
                occupancy.most,
            )
        with translation.override(translation.get_language_from_request(request)):
            response = render(request, "503.html", status=503)
        response["Retry-After"] = response["Refresh"] = str(_RETRY_SECONDS)
        add_never_cache_headers(response)
        # Django logs a response only once, and would otherwise log each refusal as an error.
        log_response("A newcomer was asked to wait.", response=response, level="info")
        return response


def _has_joined(request: HttpRequest, page: str, route: dict[str, str]) -> bool:
    """Whether the link, or a cookie from the entrance, belongs to someone who has consented."""
    if page == "play":
        known = Q(token=route["token"])
    else:
        known = Q(token__in=[token for token in request.COOKIES.values() if token.isalnum()])
        if page == "join":
            known &= Q(session__token=route["token"])
        else:
            known &= Q(
                session__in=Room.objects.filter(name=route["name"].lower()).values("session")
            )
    return Participant.objects.filter(known, number__isnull=False).exists()
