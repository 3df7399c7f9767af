"""Every page's address."""

from django.urls import include, path

from bidboard.health import health

urlpatterns = [
    path("health/", health, name="health"),
    path("", include("experiments.demo.urls")),
    path("console/", include("experiments.console.urls")),
    path("", include("experiments.participant.urls")),
]
