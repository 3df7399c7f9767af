"""Every page's address."""

from django.urls import include, path
from django.views.i18n import JavaScriptCatalog

urlpatterns = [
    path("", include("experiments.demo.urls")),
    path("console/", include("experiments.console.urls")),
    path("play/", include("experiments.journey.urls")),
    path("words.js", JavaScriptCatalog.as_view(packages=["experiments"]), name="words"),
]
