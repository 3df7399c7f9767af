"""Who may see the console's pages."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers

_P = ParamSpec("_P")
_View = Callable[Concatenate[HttpRequest, _P], HttpResponseBase]


def experimenters(view: _View[_P]) -> _View[_P]:
    return _guarded(view, lambda request: request.user.is_authenticated)


def experimenters_and_demo_visitors(view: _View[_P]) -> _View[_P]:
    return _guarded(view, lambda request: request.user.is_authenticated or settings.BIDBOARD_DEMO)


def _guarded(view: _View[_P], admits: Callable[[HttpRequest], bool]) -> _View[_P]:
    @wraps(view)
    def guarded(request: HttpRequest, /, *args: _P.args, **kwargs: _P.kwargs) -> HttpResponseBase:
        if not admits(request):
            return redirect_to_login(request.get_full_path())
        response = view(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    return guarded
