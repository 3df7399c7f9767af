"""A treatment: one combination of levels, checked against its matrix."""

from dataclasses import dataclass
from functools import cached_property
from random import Random

from msgspec.structs import replace

from auction_core.errors import SettingError
from auction_core.game.parts import Parts
from auction_core.game.setup import AgentSettings, Pacing, Settings, Setup, Talk
from auction_core.game.stage import total_optimum
from auction_core.game.variants import parts_for
from auction_core.missions.planning import Mission
from auction_core.networks import check_connected
from auction_core.package_optimum import MOST_ASSETS, MOST_TASKS
from auction_core.problem import Problem
from auction_core.scenarios import Screen, careless_value, random_problem, usual_rounds
from auction_core.stories import Profiles, Story
from auction_core.structures import Organisation, Structure
from experiments.studies.attachments import Attachments
from experiments.studies.changes import orders_of
from experiments.studies.pay import PayTerms
from experiments.studies.schema import LARGEST_SIDE, Game, StudyFile
from experiments.studies.source import Traits
from experiments.studies.stories import WordedStory
from experiments.studies.words import Words

DEFAULT_SIZE = 6
_LONGER_LIMIT = 300
_HUMAN_PACE = {"pace": 7.0, "pace_scatter": 0.6}
"""The pace of undisclosed agents. These values are assumed: fit them to a pilot if it matters."""


@dataclass(frozen=True)
class Treatment:
    """One way of playing the study."""

    levels: dict[str, str]
    file: StudyFile
    """The study file as it reads with these levels put in."""
    problem: Problem | None
    """The matrix, unless one is drawn for each trial."""
    story: WordedStory | None
    fitted: tuple[Traits, ...]
    structure: Structure
    people: tuple[int, ...]
    remarks: tuple[str, ...]

    @cached_property
    def name(self) -> str:
        return ", ".join(f"{key}={level}" for key, level in self.levels.items()) or "default"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.structure.seat_map), len(self.structure.seat_map[0])

    @cached_property
    def settings(self) -> Settings:
        given = self.file.game.model_dump(
            include=set(Settings.__struct_fields__), exclude_none=True
        )
        # The limit is higher where a round may only carry news, or holds a single bid.
        if parts_for(Settings(**given)).offers_stand:
            given.setdefault("round_limit", _LONGER_LIMIT)
        return Settings(**given)

    @property
    def parts(self) -> Parts:
        return parts_for(self.settings, frozenset(change.kind for change in self.file.changes))

    @cached_property
    def mission(self) -> Mission | None:
        if not self.file.changes:
            return None
        game = self.file.game
        benefits = None if self.problem else game.benefits
        orders = tuple(orders_of(self.file.changes))
        return Mission(orders, game.after_change == "restart", self.story, benefits)

    def setup_on(self, problem: Problem, profiles: Profiles | None) -> Setup:
        """Return a trial of this treatment on a matrix, still without its changes and its clock."""
        return Setup(
            problem=problem,
            structure=self.structure,
            settings=self.settings,
            agents=self.agents,
            people=self.people,
            profiles=profiles,
            advice_accuracy=self.file.game.advice_accuracy
            if self.settings.aid == "suggest"
            else None,
        )

    @cached_property
    def agents(self) -> AgentSettings:
        own, words = self.file.agents, self.words
        given = own.model_dump(exclude_none=True, include=set(AgentSettings.__struct_fields__))
        if own.chat != "none" and self.file.game.chat:
            given["talk"] = Talk(
                by=own.chat,
                reveals=own.reveals,
                explains=own.explains,
                language=self.file.language,
                task_word=words.task,
                asset_word=words.asset,
            )
        given["kind"] = "noisy" if self.fitted else given["kind"]
        return AgentSettings(**(given if given["disclosed"] else _HUMAN_PACE | given))

    def seat_agents(self, rng: Random) -> dict[int, AgentSettings]:
        """Return the seats' own agents. Fitted ones repeat only if the file has too few."""
        seats = self.structure.seats
        copies = -(-len(seats) // len(self.fitted)) if self.fitted else 0
        drawn = rng.sample(self.fitted * copies, len(seats)) if copies else []
        own = {seat: replace(self.agents, **traits) for seat, traits in enumerate(drawn, 1)}
        chosen = self.file.agents.model_seats
        others = [seat for seat in seats if chosen and seat not in chosen]
        return own | {seat: own.get(seat, self.agents).without_model() for seat in others}

    @property
    def terms(self) -> PayTerms:
        pay = self.file.pay
        return PayTerms(pay.per_point, pay.team_weight, pay.own, pay.idle == "paid")

    def terms_in(self, setup: Setup) -> PayTerms:
        """Return the terms of pay for one trial."""
        if self.file.pay.basis == "value":
            return self.terms
        return replace(self.terms, span=(careless_value(setup), total_optimum(setup)))

    @cached_property
    def words(self) -> Words:
        """The words for tasks and assets: the study's own, or else those of its story."""
        own = self.file.words
        return own.over(self.story.words_in(self.file.language)) if self.story else own

    @property
    def rotates(self) -> bool:
        return self.file.game.seats == "rotating"

    @property
    def screen(self) -> Screen:
        limit = self.settings.round_limit
        usual = usual_rounds(min(self.shape), limit)
        if self.parts.allocation.lets_bidders_rest:
            usual = 1, max(limit // 2, 1)
        rounds = self.file.game.ideal_rounds or usual
        return Screen(self.structure, self.settings, rounds, self.file.game.naive_loss)

    def pacing(self, first: bool) -> Pacing:
        game = self.file.game
        return Pacing(
            deadline=game.deadline,
            on_deadline=game.on_deadline,
            time_limit=game.time_limit,
            grace=game.grace,
            wait=game.first_wait if first else game.next_wait,
        )


def make_treatment(levels: dict[str, str], file: StudyFile, attachments: Attachments) -> Treatment:
    game = file.game
    problem, story = attachments.matrix(game), attachments.story(game)
    attachments.check_pages(file.pages)
    shape = _shape(game, problem)
    if story:
        _check_story(story, problem, shape)
    if game.packages:
        _check_packages(story, shape)
    if game.max_raise < game.epsilon:
        raise SettingError(
            "game.max_raise", f"is {game.max_raise}, below epsilon. Use at least {game.epsilon}."
        )
    organisation = _organisation(game, compared="structure" in levels)
    try:
        structure = organisation.structure(*shape)
        if not isinstance(game.network, str):
            check_connected(game.network, len(structure.seats))
    except SettingError as error:
        raise SettingError(f"game.{error.setting}", error.complaint) from None
    people = _people(game.people, structure)
    remarks = [organisation.remark(*shape)]
    if file.agents.file and file.agents.kind != "fitted" and "agents.kind" not in levels:
        raise SettingError("agents.file", 'is only for fitted agents. Add kind = "fitted".')
    if game.opening_probes and not story:
        remarks.append(
            "Without a scenario, nothing can be known of a teammate's cells before the first bid, "
            "so the opening probes measure only luck."
        )
    is_hiding = not file.agents.disclosed and 0 < len(people) < len(structure.seats)
    if game.chat and file.agents.chat == "none" and is_hiding:
        remarks.append(
            "Their silence in the chat may give undisclosed agents away. "
            'Set chat = "scripted" under [agents].'
        )
    if file.agents.chat != "none" and not game.chat and "chat" not in levels:
        raise SettingError(
            "agents.chat",
            f"is {file.agents.chat}, but the game has no chat. Turn it on under [game].",
        )
    agents = [seat for seat in structure.seats if seat not in people]
    if not set(file.agents.model_seats) <= set(agents):
        raise SettingError(
            "agents.model_seats",
            f"is {list(file.agents.model_seats)}, but agents have the seats {agents}.",
        )
    if game.advice_accuracy is not None and game.aid != "suggest" and "aid" not in levels:
        raise SettingError("game.advice_accuracy", 'is for suggested moves. Set aid = "suggest".')
    treatment = Treatment(
        levels,
        file,
        problem,
        story,
        attachments.fitted(file.agents),
        structure,
        people,
        tuple(filter(None, remarks)),
    )
    try:
        _check_rules(game, treatment.settings)
    except SettingError as error:
        raise SettingError(f"game.{error.setting}", error.complaint) from None
    if treatment.mission:
        # Whether a change makes sense does not depend on the benefits, so any matrix will do.
        profiles = story.draw(shape, Random(0)) if story else None
        problem = problem or (
            profiles.problem() if profiles else random_problem(shape, game.benefits, Random(0))
        )
        treatment.mission.check(treatment.setup_on(problem, profiles))
    return treatment


def _check_rules(game: Game, settings: Settings) -> None:
    if game.ideal_rounds and game.ideal_rounds[1] > settings.round_limit:
        raise SettingError(
            "ideal_rounds",
            f"goes past the round limit. End it at {settings.round_limit} or less.",
        )


def _check_packages(story: Story | None, shape: tuple[int, int]) -> None:
    tasks, assets = shape
    if not story:
        raise SettingError(
            "game.packages", "needs a scenario, such as maritime, whose needs the assets can meet."
        )
    if tasks >= assets or tasks > MOST_TASKS or assets > MOST_ASSETS:
        raise SettingError(
            "game.size",
            f"is {tasks}x{assets}. Packages need more assets than tasks, as in 4x8, and the "
            f"optimum can be found for up to {MOST_TASKS} tasks and {MOST_ASSETS} assets.",
        )


def _check_story(story: Story, problem: Problem | None, shape: tuple[int, int]) -> None:
    tasks, assets = len(story.profiles.tasks), len(story.profiles.assets)
    if problem:
        raise SettingError("game.scenario", "and game.matrix both give the benefits. Keep one.")
    if shape[0] > tasks or shape[1] > assets:
        raise SettingError(
            "game.size",
            f"is {shape[0]}x{shape[1]}, but the scenario has {tasks} tasks and {assets} assets. "
            f"Use at most {tasks}x{assets}.",
        )


def _organisation(game: Game, compared: bool) -> Organisation:
    """Return the organisation. If structures are compared, drop settings that this one lacks."""
    kind, rows, columns, seat_map = game.structure, game.task_bands, game.asset_bands, game.seat_map
    if compared:
        rows = None if kind in ("centralized", "vertical") else rows
        columns = None if kind in ("centralized", "horizontal") else columns
        seat_map = seat_map if kind == "custom" else None
    return Organisation(kind, game.dms, game.direction, rows, columns, seat_map)


def _shape(game: Game, problem: Problem | None) -> tuple[int, int]:
    size = (game.size, game.size) if isinstance(game.size, int) else game.size
    if problem:
        if size not in (None, problem.shape):
            tasks, assets = problem.shape
            raise SettingError(
                "game.size", f"differs from the matrix, which is {tasks}x{assets}. Leave it out."
            )
        return problem.shape
    if size is None and game.seat_map:
        size = len(game.seat_map), len(game.seat_map[0])
        if min(size) < 2 or max(size) > LARGEST_SIDE:
            raise SettingError(
                "game.seat_map", f"is {size[0]}x{size[1]}. Use sides from 2 to {LARGEST_SIDE}."
            )
    size = size or (DEFAULT_SIZE, DEFAULT_SIZE)
    if min(size) < 2 or max(size) > LARGEST_SIDE:
        raise SettingError(
            "game.size", f"is {size[0]}x{size[1]}. Use sides from 2 to {LARGEST_SIDE}."
        )
    return size


def _people(asked: int | tuple[int, ...] | None, structure: Structure) -> tuple[int, ...]:
    seats = structure.seats
    if asked is None:
        return tuple(filter(structure.has_cells, seats))
    if isinstance(asked, int):
        if not 0 <= asked <= len(seats):
            raise SettingError(
                "game.people",
                f"is {asked}, but a team has {len(seats)} seats. Use 0 to {len(seats)}.",
            )
        return tuple(seats[:asked])
    if len(set(asked)) < len(asked) or not set(asked) <= set(seats):
        raise SettingError(
            "game.people", f"is {list(asked)}. List different seats from 1 to {len(seats)}."
        )
    return tuple(sorted(asked))
