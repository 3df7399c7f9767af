"""The console's addresses."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from experiments.console import (
    accounts,
    actions,
    home,
    jobs,
    model_server,
    new_study,
    planning,
    replay,
    rooms,
    sessions,
    solver,
    studies,
    study_page,
)

urlpatterns = [
    path("", home.home, name="console"),
    path("studies/new/", new_study.new_study, name="new-study"),
    path("studies/<int:key>/", study_page.study, name="study"),
    path("studies/<int:key>/copy/", studies.copy, name="copy-study"),
    path("studies/<int:key>/power/", planning.start_power, name="power"),
    path("studies/<int:key>/fit/", planning.fit_agents, name="fit-agents"),
    path("studies/<int:key>/fitted/", planning.use_fitted, name="use-fitted"),
    path(
        "studies/<int:key>/preregistration/", planning.draft_preregistration, name="preregistration"
    ),
    path("studies/<int:key>/launch/", studies.launch, name="launch"),
    path("studies/<int:key>/files/", studies.files, name="study-files"),
    path("studies/<int:key>/delete/", studies.delete, name="delete-study"),
    path("sessions/<slug:code>/", sessions.monitor, name="monitor"),
    path("sessions/<slug:code>/act/", actions.act, name="act"),
    path("sessions/<slug:code>/teams/<int:number>/", sessions.watch, name="watch-team"),
    path("sessions/<slug:code>/delete/", sessions.delete, name="delete-session"),
    path("sessions/<slug:code>/links/", sessions.links, name="links"),
    path("sessions/<slug:code>/payments/", sessions.pay, name="payments"),
    path("sessions/<slug:code>/payments.csv", sessions.pay_file, name="payments-file"),
    path("sessions/<slug:code>/data/", sessions.data, name="data"),
    path("sessions/<slug:code>/trials/<int:serial>/", replay.page, name="replay"),
    path(
        "sessions/<slug:code>/trials/<int:serial>/<int:seat>/<int:index>/",
        replay.step,
        name="replay-step",
    ),
    path("rooms/", rooms.rooms, name="rooms"),
    path("rooms/<slug:name>/", rooms.change, name="change-room"),
    path("rooms/<slug:name>/cards/", rooms.cards, name="cards"),
    path("model/", model_server.model_server, name="model-server"),
    path("solver/", solver.solver, name="solver"),
    path("jobs/<slug:token>/", jobs.job, name="job"),
    path("jobs/<slug:token>/continue/", solver.continue_job, name="continue-job"),
    path("jobs/<slug:token>/cancel/", jobs.cancel, name="cancel-job"),
    path("jobs/<slug:token>/delete/", jobs.delete, name="delete-job"),
    path("jobs/<slug:token>/files/<path:name>", jobs.file, name="job-file"),
    path("sign-in/", accounts.sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("welcome/<slug:token>/", accounts.welcome, name="welcome"),
]
