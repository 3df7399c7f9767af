"""The commands that open, simulate, export and verify a session."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from auction_core.errors import InputError
from bidboard.cli.output import counted, print_json, remark
from bidboard.cli.studies import StudyPath, Teams, read_for, warn_about_models
from bidboard.cli.working import busy, counting_trials, progress_bar
from experiments.studies.limits import MOST_TEAMS

if TYPE_CHECKING:
    from experiments.models import Session

SessionCode = Annotated[str, typer.Argument(help="The code that `launch` printed.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The export folder to make.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier export there.")]
TeamsBefore = Annotated[
    int | None,
    typer.Option(
        min=0, max=MOST_TEAMS, help="Teams in earlier sessions, whose blocks these go on from."
    ),
]


def launch(
    study: StudyPath,
    teams: Teams = None,
    teams_before: TeamsBefore = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the links as JSON.")] = False,
) -> None:
    """Open a session of a study, and print its links."""
    from bidboard.data_folder import data_folder, public_address
    from bidboard.startup import start_django

    design, teams = read_for(study, teams)
    warn_about_models(design)
    start_django()
    from experiments.participant.links import join_link, team_links
    from experiments.sessions.opening import open_session, teams_so_far

    earlier = teams_so_far(design)
    if teams_before is None and design.is_by_block and earlier:
        teams_before = earlier  # Otherwise this session would repeat the first one's matrices.
        remark([f"This session goes on from the {counted(earlier, 'team')} of earlier sessions."])
    with progress_bar() as show:
        show("Drawing matrices", 0, None)
        session = open_session(design, teams, teams_before=teams_before or 0)
    if teams_before is None and earlier % design.balanced_teams:
        repeated = (
            "This session begins with the same treatments as the study's first. To go on from its "
            f"earlier sessions, launch it again with --teams-before {earlier}."
        )
        remark([repeated], "Warning: ")
    join, links = join_link(session, public_address()), team_links(session, public_address())
    if as_json:
        print_json({"session": session.code, "title": session.title, "join": join, "teams": links})
        return
    print(f"Session {session.code}: {session.title}")
    if join:
        print(f"\nEveryone can join by this one link:\n  {join}\nOr give each person their own:")
    for team in links:
        print(f"\nTeam {team.team} ({team.treatment})")
        for seat in team.seats:
            print(f"  Seat {seat.seat}{' (coordinator)' * seat.coordinator}: {seat.link}")
        if not team.seats:
            print("  Agents hold every seat.")
    print(f"\nThe links work while `bidboard serve` runs on the data in {data_folder()}.")
    print(f"The monitor: {public_address()}/console/sessions/{session.code}/")
    print(f"For the results: bidboard export {session.code} --out results")


def simulate(
    study: StudyPath,
    out: Out,
    teams: Teams = None,
    seed: Annotated[
        int | None, typer.Option(min=0, max=2**63 - 1, help="Default: the study's seed, or 1.")
    ] = None,
    agent: Annotated[
        str | None,
        typer.Option(metavar="FILE.py[:CLASS]", help="Your own agent, for the people's seats."),
    ] = None,
    overwrite: Overwrite = False,
    teams_before: TeamsBefore = None,
) -> None:
    """Play a study with agents in every seat, and write an export folder."""
    from bidboard.agents.loading import load_agent
    from experiments import simulation
    from experiments.export.writing import write_export
    from experiments.language_models.server import model_server
    from experiments.studies.schedule import Schedule

    design, teams = read_for(study, teams)
    warn_about_models(design)
    seed = next(s for s in (seed, design.file.seed, 1) if s is not None)
    outsiders = simulation.CustomAgents(load_agent(agent)) if agent else None
    if outsiders and not any(treatment.people for treatment in design.treatments):
        raise InputError(
            f"{study.name}: has no seat for a person, so none for --agent. Set game.people."
        )
    models = simulation.SimulatedModels(model_server())
    schedule = Schedule(design, seed, teams_before=teams_before or 0)
    with progress_bar() as show:
        show("Drawing matrices", 0, None)
        log = simulation.simulate(schedule, teams, outsiders, models)
    with counting_trials(log, "Playing trials") as log:
        counts = write_export(log, out, overwrite)
    if outsiders and outsiders.failures:
        failed = f"The agent failed {counted(outsiders.failures, 'time')}, and its time ran out."
        remark([failed, f"The first: {outsiders.first_failure!r}"], "Warning: ")
    if models.calls:
        remark([f"{counted(models.calls, 'call')} to a model took {models.tokens:,} tokens."])
    if models.fallbacks:
        remark(
            [f"The fallback agent made {counted(models.fallbacks, 'move')} for the model."],
            "Warning: ",
        )
    print(f"Simulated {counted(teams, 'team')} with seed {seed}: {_summary(counts)} in {out}.")


def export(session: SessionCode, out: Out, overwrite: Overwrite = False) -> None:
    """Write a session's logs and tables to a folder, during play or after it."""
    found = _find(session)
    from experiments.export.writing import write_export
    from experiments.sessions.logs import stored_log

    with counting_trials(stored_log(found), "Exporting trials") as log:
        counts = write_export(log, out, overwrite)
    print(f"Exported {_summary(counts)} to {out}.")


def payments(
    session: SessionCode,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to make.")],
    prolific: Annotated[bool, typer.Option("--prolific", help="As Prolific's bonus list.")] = False,
) -> None:
    """Write what each participant is owed, with their recruiting ids."""
    found = _find(session)
    from experiments.sessions import payments as listing

    with busy("Working out the pay"):
        owed = listing.payments(found)
    try:
        with out.open("xb") as file:
            file.write(
                listing.bonus_list(owed).encode() if prolific else listing.payments_csv(owed)
            )
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}. Name a new file.") from None
    remark(
        (
            f"Participant {payment.participant} also joined session {payment.earlier_session}."
            for payment in owed
            if payment.earlier_session
        ),
        "Warning: ",
    )
    if prolific:
        remark(listing.bonus_list_warnings(found, owed), "Warning: ")
        listed = sum(bool(payment.listed_bonus) for payment in owed)
        print(f"Wrote the bonus of {counted(listed, 'participant')} to {out}.")
    else:
        print(f"Wrote the pay of {counted(len(owed), 'participant')} to {out}.")


def delete(
    session: SessionCode,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask for confirmation.")] = False,
) -> None:
    """Delete a session that has ended, with all its data. This cannot be undone."""
    found = _find(session)
    from experiments.jobs.session_files import delete_jobs_of
    from experiments.sessions.deletion import check_deletable, delete_session

    check_deletable(found)
    if not yes:
        question = f"Delete session {found.code} ({found.title}), with all its data and payments?"
        typer.confirm(question, abort=True)
    with busy("Deleting"):
        delete_jobs_of(found)
        delete_session(found)
    print(f"Deleted session {found.code}. Exports that you made, and backups, still hold its data.")


def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An export folder.")],
) -> None:
    """Replay an export folder through the rules, and check its tables."""
    from experiments.export.verifying import verify_export

    with progress_bar() as show:
        show("Replaying trials", 0, None)
        counts = verify_export(folder)
    print(f"Verified {_summary(counts)}: the logs replay, and the tables agree.")


def _find(code: str) -> "Session":
    from bidboard.data_folder import data_folder
    from bidboard.startup import start_django

    start_django()
    from experiments.sessions.opening import find_session

    try:
        return find_session(code)
    except InputError as error:
        # The usual cause is running the command in another folder than `launch`.
        raise InputError(
            f"{error} The data folder is {data_folder()}. To use another, set BIDBOARD_DATA."
        ) from None


def _summary(counts: Counter[str]) -> str:
    return f"{counted(counts['trials.csv'], 'trial')} and {counted(counts['moves.csv'], 'move')}"
