"""Remembering who started a demo game. Only they are shown the other seats' links."""

from django.http import HttpRequest, HttpResponse

from experiments.models import Team

_COOKIE = "bidboard-hosted"
_MOST_GAMES = 20


def is_host(request: HttpRequest, team: Team) -> bool:
    return team.session.demo and team.token in _hosted(request)


def make_host(request: HttpRequest, response: HttpResponse, team: Team) -> None:
    tokens = [team.token, *_hosted(request)][:_MOST_GAMES]
    response.set_cookie(_COOKIE, ".".join(tokens), httponly=True, samesite="Lax")


def _hosted(request: HttpRequest) -> list[str]:
    # The tokens are their own proof, so the cookie needs no signature.
    return request.COOKIES.get(_COOKIE, "").split(".")
