"""The translations that the pages' scripts need."""

from functools import cache

from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.views.decorators.http import require_safe
from django.views.i18n import JavaScriptCatalog


@require_safe
def words(request: HttpRequest, language: str) -> HttpResponse:
    return HttpResponse(_catalogue(language), "text/javascript; charset=utf-8")


@cache
def _catalogue(language: str) -> bytes:
    with translation.override(language):
        return JavaScriptCatalog(packages=["experiments"]).get(HttpRequest()).content
