"""The console's addresses."""

from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.generic import RedirectView

from experiments.console import accounts, jobs, solver

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="solver"), name="console"),
    path("solver/", solver.solver, name="solver"),
    path("jobs/<slug:token>/", jobs.job, name="job"),
    path("jobs/<slug:token>/cancel/", jobs.cancel, name="cancel-job"),
    path("jobs/<slug:token>/delete/", jobs.delete, name="delete-job"),
    path("jobs/<slug:token>/files/<path:name>", jobs.file, name="job-file"),
    path("sign-in/", accounts.sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("welcome/<slug:token>/", accounts.welcome, name="welcome"),
]
