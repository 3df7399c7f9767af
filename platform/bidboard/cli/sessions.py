"""The commands that open, simulate, export and verify a session."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from auction_core.errors import InputError
from bidboard.cli.output import counted, print_json, remark

if TYPE_CHECKING:
    from experiments.studies.study import Study

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, in TOML.")]
Teams = Annotated[
    int | None,
    typer.Option(
        min=1, max=100_000, help="In total, spread over the treatments. Default: one for each."
    ),
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The export folder to make.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier export there.")]


def launch(
    study: StudyPath,
    teams: Teams = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the links as JSON.")] = False,
) -> None:
    """Open a session of a study, and print a link for each person."""
    from bidboard.data_folder import data_folder, public_address
    from bidboard.startup import start_django

    design, teams = _read(study, teams)
    start_django()
    from experiments.journey.links import team_links
    from experiments.sessions import open_session

    session = open_session(design, teams)
    links = team_links(session, public_address())
    if as_json:
        print_json({"session": session.code, "title": session.title, "teams": links})
        return
    print(f"Session {session.code}: {session.title}")
    for team in links:
        print(f"\nTeam {team.team} ({team.treatment})")
        for seat in team.seats:
            print(f"  Seat {seat.seat}{' (coordinator)' * seat.coordinator}: {seat.link}")
        if not team.seats:
            print("  Agents hold every seat.")
    print(f"\nThe links work while `bidboard serve` runs on the data in {data_folder()}.")
    print(f"For the results: bidboard export {session.code} --out results")


def simulate(
    study: StudyPath,
    out: Out,
    teams: Teams = None,
    seed: Annotated[
        int | None, typer.Option(min=0, max=2**63 - 1, help="Default: the study's seed, or 1.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Play a study with agents in every seat, and write an export folder."""
    from experiments import simulation
    from experiments.records.writing import write_export
    from experiments.studies.schedule import Schedule

    design, teams = _read(study, teams)
    seed = next(s for s in (seed, design.file.seed, 1) if s is not None)
    counts = write_export(simulation.simulate(Schedule(design, seed), teams), out, overwrite)
    print(f"Simulated {counted(teams, 'team')} with seed {seed}: {_summary(counts)} in {out}.")


def export(
    session: Annotated[str, typer.Argument(help="The code that `launch` printed.")],
    out: Out,
    overwrite: Overwrite = False,
) -> None:
    """Write a session's logs and tables to a folder, during play or after it."""
    from bidboard.data_folder import data_folder
    from bidboard.startup import start_django

    start_django()
    from experiments.records.writing import write_export
    from experiments.sessions import find_session, stored_log

    try:
        found = find_session(session)
    except InputError as error:
        # The usual cause is running the command in another folder than `launch`.
        raise InputError(
            f"{error} The data folder is {data_folder()}. To use another, set BIDBOARD_DATA."
        ) from None
    counts = write_export(stored_log(found), out, overwrite)
    print(f"Exported {_summary(counts)} to {out}.")


def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An export folder.")],
) -> None:
    """Replay an export folder through the rules, and check its tables."""
    from experiments.records.verifying import verify_export

    print(f"Verified {_summary(verify_export(folder))}: the logs replay, and the tables agree.")


def _read(path: Path, teams: int | None) -> tuple["Study", int]:
    from experiments.studies.study import read_study

    study = read_study(path)
    warnings, treatments = study.warnings(), len(study.treatments)
    if teams and teams % treatments:
        warnings.append(f"{counted(teams, 'team')} cannot fill {treatments} treatments evenly.")
    remark(study.notes)
    remark(warnings, "Warning: ")
    return study, teams or treatments


def _summary(counts: Counter[str]) -> str:
    return f"{counted(counts['trials.csv'], 'trial')} and {counted(counts['moves.csv'], 'move')}"
