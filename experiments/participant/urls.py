"""The addresses that participants are given."""

from django.urls import path, re_path

from experiments.participant import entrance, new_part, scripts, views

urlpatterns = [
    path("play/<slug:token>/", views.play, name="play"),
    path("play/<slug:token>/draft/", views.draft, name="draft"),
    path("play/<slug:token>/part/", new_part.part, name="part"),
    path("join/<slug:token>/", entrance.join, name="join"),
    path("r/<slug:name>/", entrance.room, name="room"),
    path("r/<slug:name>/<slug:desk>/", entrance.room, name="desk"),
    re_path(r"^words/(?P<language>en|de)\.js$", scripts.words, name="words"),
]
