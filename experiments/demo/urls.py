"""The demo's addresses."""

from django.urls import path

from experiments.demo import views

urlpatterns = [
    path("", views.home, name="home"),
    path("demo/seats/", views.seats, name="seats"),
    path("demo/log/<slug:token>/", views.log, name="log"),
    path("demo/game/<slug:token>/", views.invite, name="invite"),
    path("demo/game/<slug:token>/watch/", views.watch, name="watch"),
]
