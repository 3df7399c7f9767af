"""The addresses behind a participant's link."""

from django.urls import path

from experiments.journey import views

urlpatterns = [
    path("<slug:token>/", views.play, name="play"),
    path("<slug:token>/<int:number>/", views.board, name="board"),
    path("<slug:token>/<int:number>/debrief/", views.debrief, name="debrief"),
]
