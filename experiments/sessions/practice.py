"""The guided practice: a few rounds on the real board, alone with agents. It is not data."""

import dataclasses
from functools import lru_cache
from random import Random

from msgspec.structs import replace

from auction_core.game.events import TrialOpened
from auction_core.game.setup import AgentSettings, Pacing, Settings, Setup
from auction_core.game.variants import parts_for
from auction_core.headless import play_out
from auction_core.scenarios import random_problem
from auction_core.stories import Story, safe_to_show
from auction_core.structures import Structure
from experiments.models import Session
from experiments.sessions import store
from experiments.sessions.steps import seats_of
from experiments.studies.treatments import Treatment
from experiments.trials import store as trials

ROUNDS = 3
_DRAWS = 12
_USUAL = Settings()
PRACTICE = 0
"""The trial number that stands for someone's guided practice."""


def practice_of(session: Session, number: int) -> tuple[int, int]:
    """Return the key of a participant's practice trial, and their seat in it.

    The first call makes the trial, which takes a moment. So the board's page calls this before its
    socket does, and the database's thread never has to wait for it.
    """
    participant = session.participants.get(number=number)
    while not (made := participant.practice_id):
        study, state = store.frozen_study(session), store.current(session)
        treatment, seat = seats_of(study, state, person := state.people[number])[0]
        settings, benefits = as_practised(treatment).settings, treatment.file.game.benefits
        story = treatment.story if settings.packages else None
        opened = TrialOpened(_setup(treatment.structure, settings, story or benefits, seat))
        with store.writing(session) as writer:
            participant.refresh_from_db()
            has_same_role = writer.state.people[number].brief == person.brief
            if has_same_role and not participant.practice_id:
                participant.practice = trials.create(None, [(0, 0, opened)], writer.now)
                participant.save(update_fields=["practice"])
    return made, trials.load(made).state.setup.people[0]


def as_practised(treatment: Treatment) -> Treatment:
    """Return the treatment as it is played in the guided practice.

    The limits on raises that suit a study's own matrix need not suit the one drawn for the
    practice, so such a study practises with the default limits.
    """
    if not treatment.problem:
        return treatment
    usual = {"epsilon": _USUAL.epsilon, "max_raise": _USUAL.max_raise}
    game = treatment.file.game.model_copy(update=usual)
    return dataclasses.replace(treatment, file=treatment.file.model_copy(update={"game": game}))


@lru_cache(maxsize=128)
def _setup(
    structure: Structure, settings: Settings, source: Story | tuple[int, int], seat: int
) -> Setup:
    """Draw a few matrices, and return the setup that gives the seat a turn in the most rounds."""
    shape, rng = (len(structure.seat_map), len(structure.seat_map[0])), Random("practice")
    parts = parts_for(settings)
    # Where news has to travel, every other round may only carry it.
    limit = parts.timing.rounds_for_all(min(shape)) * ROUNDS * (1 if parts.board.is_shared else 2)

    def turns(setup: Setup) -> int:
        return sum(any(p.seat == seat for p in past.posts) for past in play_out(setup).history)

    def drawn() -> Setup:
        if isinstance(source, Story):  # Packages need the needs and strengths behind the benefits.
            profiles = source.disguised(rng).draw(shape, rng)
            problem, shown = profiles.problem(), {seat: safe_to_show(profiles, structure, seat)}
        else:
            profiles, problem, shown = None, random_problem(shape, source, rng), {}
        return Setup(
            problem=problem,
            structure=structure,
            settings=replace(settings.without_probes(), round_limit=limit, chat=False),
            pacing=Pacing(deadline=None, grace=3600),
            agents=AgentSettings(pace=0.5),
            people=(seat,),
            profiles=profiles,
            shown_profiles=shown,
        )

    return max((drawn() for _ in range(_DRAWS)), key=turns)
