"""What every allowed combination of parts must do. A new variant gets one line in `VARIANTS`."""

import pkgutil
from functools import cache
from itertools import product
from random import Random

import msgspec
import pytest
from msgspec.structs import replace

from auction_core import game
from auction_core.agents.seating import agent_moves
from auction_core.game import commands as c
from auction_core.game.events import Event, TrialOpened
from auction_core.game.replay import replay
from auction_core.game.rules import decide
from auction_core.game.transitions import apply, initial
from auction_core.game.view import observe
from auction_core.headless import play_out
from experiments.analysis.analysing import analyse
from experiments.analysis.report.methods import methods
from experiments.export.reading import read_export
from experiments.export.verifying import verify_export
from experiments.export.writing import write_export
from experiments.instructions.chapters import instructions
from experiments.instructions.story_words import replaced, replacements
from experiments.simulation import START, simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import StudyError, load_study
from experiments.trials.snapshot import TrialSnapshot
from tests.games import random_command, step

CHANGES = 'changes = [{kind = "new-tasks"}, {kind = "seat-lost", with_previous = true}]'
VARIANTS = {
    "timing": ["", 'timing = "continuous"'],
    "boards": ["", 'network = "ring"'],
    "phases": ["", 'finish = "consensus"', "probe_every = 1\nopening_probes = 2", CHANGES],
    "allocation": ["", "packages = true"],
}
"""For each folder of parts, the keys of `[game]` that choose each of its variants."""
REFUSED = [("continuous", "ring")]
STRUCTURES = ['structure = "horizontal"', 'structure = "block-diagonal"']


@cache
def study_of(keys):
    size, changes = '"3x4"' if "packages" in keys else 4, CHANGES * (CHANGES in keys)
    game = (
        f'size = {size}\ndms = 2\nscenario = "maritime"\nchat = true\n{keys.replace(CHANGES, "")}'
    )
    try:
        return load_study(
            Source("test.toml", f'title = "T"\n{changes}\n[game]\n{game}\n[agents]\nkind = "noisy"')
        )
    except StudyError:
        return None


EVERY = ["\n".join(filter(None, keys)) for keys in product(STRUCTURES, *VARIANTS.values())]
ALLOWED = [keys for keys in EVERY if study_of(keys)]


@pytest.fixture(params=ALLOWED, ids=lambda keys: keys.replace("\n", ",").replace(" ", ""))
def study(request):
    return study_of(request.param)


@pytest.fixture
def setup(study):
    return next(iter(Schedule(study, 1).trials(1))).setup


def test_every_part_is_tried_and_only_the_listed_combinations_are_refused():
    tried = {type(p).__module__ for k in ALLOWED for p in study_of(k).treatments[0].parts.all}
    assert tried == {
        f"{game.__name__}.{folder}.{module.name}"
        for folder in VARIANTS
        for module in pkgutil.iter_modules([f"{game.__path__[0]}/{folder}"])
    }
    refused = {keys for keys in EVERY if any(a in keys and b in keys for a, b in REFUSED)}
    assert set(EVERY) - set(ALLOWED) == refused


def test_ideal_agents_complete_the_assignment(setup):
    assert play_out(replace(setup, agents=replace(setup.agents, kind="ideal"))).ending == "complete"


def test_a_team_in_which_nobody_does_anything_comes_to_an_end(setup):
    snapshot = TrialSnapshot.opened(START, TrialOpened(setup))
    for seat in setup.people:
        snapshot, _ = snapshot.take(c.Join(seat, "connection"), START)
    while snapshot.due_at:
        snapshot, events = snapshot.run_due_actions(snapshot.due_at)
        assert events
    assert snapshot.state.ending


def test_any_commands_leave_a_log_that_replays_and_someone_with_a_turn(setup):
    for rng in map(Random, range(3)):
        state, log = initial(setup), [TrialOpened(setup)]
        for _ in range(120):
            try:
                events = decide(state, random_command(state, rng))
            except c.RefusalError:
                continue
            for event in events:
                state = apply(state, event)
            log += events
            assert bool(state.open_lines) == (state.phase not in ("waiting", "over"))
        stored = msgspec.json.decode(msgspec.json.encode(log), type=list[Event])
        assert list(replay(stored))[-1] == state


def test_a_hidden_cell_changes_no_byte_of_a_view_while_the_posts_are_the_same(setup):
    benefits = tuple(
        tuple(cell + (owner != 1) * 7 for cell, owner in zip(*row, strict=True))
        for row in zip(setup.problem.benefits, setup.structure.seat_map, strict=True)
    )
    other = replace(setup, problem=replace(setup.problem, benefits=benefits), seed="another")
    worlds = [step(initial(each), c.Start()) for each in (setup, other)]
    while (first := worlds[0]).open_lines and first.stage.number == 1:
        assert len({msgspec.json.encode(observe(world, 1)) for world in worlds}) == 1
        seat, line = first.open_lines[0]
        move = next(agent_moves(first, seat)) if seat == 1 or first.question else c.Pass(line)
        worlds = [step(world, c.Play(seat, world.round, move)) for world in worlds]


def test_a_simulated_session_is_exported_verified_explained_and_analysed(study, tmp_path):
    write_export(simulate(Schedule(study, 1), 2), tmp_path / "export")
    assert verify_export(tmp_path / "export")["trials.csv"] == 2
    analysis = analyse([read_export(tmp_path / "export")], in_depth=False)
    assert analysis.included["gap"].count() == 2
    [treatment] = study.treatments
    told = [s for chapter in instructions(study, [(treatment, 1)]).chapters for s in chapter.always]
    story_words = replacements(treatment.words, "en")
    for part in treatment.parts.all:
        assert part.description in " ".join(methods(analysis))
        assert {replaced(sentence, story_words) for sentence in part.explanation} <= set(told)
