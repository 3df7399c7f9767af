"""Every page's address."""

from django.urls import include, path

urlpatterns = [
    path("", include("experiments.demo.urls")),
    path("console/", include("experiments.console.urls")),
    path("", include("experiments.journey.urls")),
]
