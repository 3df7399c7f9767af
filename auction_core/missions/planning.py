"""Turning the changes that a study asks for into the stages of one trial."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from msgspec.structs import replace

from auction_core.errors import InfeasibleError, SettingError
from auction_core.game.changes import UNANNOUNCED, Change, Trigger
from auction_core.game.setup import AgentSettings, LaterStage, Setup
from auction_core.game.stage import stages_of
from auction_core.headless import play_out
from auction_core.missions.matrix import ChangingMatrix, Solver
from auction_core.missions.orders import ChangeOrder
from auction_core.missions.team import ChangingTeam
from auction_core.optimum import Optimum, cached_optimum
from auction_core.package_optimum import best_packages
from auction_core.problem import Problem
from auction_core.stories import Profiles, Story


@dataclass(frozen=True)
class Mission:
    """A list of changes, with the source of their new benefits."""

    orders: tuple[ChangeOrder, ...]
    restarts: bool
    story: Story | None
    benefits: tuple[int, int] | None
    """The range of new benefits. Without it they are drawn from the first matrix's own cells."""

    def check(self, setup: Setup) -> None:
        """Raise `SettingError` if a change makes no sense in a trial like this one."""
        stages = self._stages(setup, "check", _one_asset_each)
        firsts = [order for order in self.orders if order.after]
        structures = [setup.structure, *(stage.structure for stage in stages)]
        for order, before, stage in zip(firsts, structures, stages, strict=False):
            frees = stage.restarts or stage.structure.direction != before.direction
            frees |= any(change.has_new_benefits or change.asset for change in stage.changes)
            if stage.after == Trigger() and not frees:
                raise SettingError(
                    f"{order.key}.after",
                    f"is complete, but {order.named.kind} frees nobody, so its stage would be "
                    "empty. Let it come after some rounds or seconds, or join it to a change of "
                    "tasks or assets with with_previous.",
                )
            if (stage.after.rounds or 0) >= setup.settings.round_limit:
                limit = setup.settings.round_limit
                raise SettingError(
                    f"{order.key}.after", f"must be below the limit of {limit} rounds."
                )

    def drawn(self, setup: Setup, seed: str) -> Setup:
        """Return the trial with its later stages. A seed gives the same matrices to any team."""
        solve = _packages if setup.settings.packages else _one_asset_each
        return replace(setup, later=self._stages(setup, seed, solve))

    def _stages(self, setup: Setup, seed: str, solve: Solver) -> tuple[LaterStage, ...]:
        cells = [cell for row in setup.problem.benefits for cell in row if cell is not None]

        def draw_benefit(rng: Random) -> Decimal:
            return Decimal(rng.randint(*self.benefits)) if self.benefits else rng.choice(cells)

        team = ChangingTeam(setup)
        matrix = ChangingMatrix(setup.problem, setup.profiles, self.story, draw_benefit, solve)
        stages: list[LaterStage] = []
        for index, order in enumerate(self.orders):
            later = [each.named for each in self.orders[index + 1 :]]
            change = _made(order, later, Random(f"{seed}/{index}"), matrix, team)
            joined = None if order.after else stages.pop()
            changes = (*(joined.changes if joined else ()), change)
            failed = (each.seat for each in changes if each.kind == UNANNOUNCED)
            stages.append(
                LaterStage(
                    changes=changes,
                    after=joined.after if joined else order.after or Trigger(),
                    restarts=self.restarts and any(each.kind != UNANNOUNCED for each in changes),
                    problem=matrix.problem,
                    structure=team.structure,
                    network=team.network,
                    failing={seat: team.failing[seat] for seat in failed if seat},
                    profiles=matrix.profiles,
                )
            )
        return tuple(stages)


def with_optima(setup: Setup) -> Setup:
    """Return the trial with the optimum of each stage, where a web process could not find it."""
    if not setup.settings.packages:
        return setup
    first, *optima = (_packages(s.problem, s.profiles, s.lost_assets) for s in stages_of(setup))
    later = (replace(stage, optimum=best) for stage, best in zip(setup.later, optima, strict=True))
    return replace(setup, optimum=first, later=tuple(later))


def is_playable(setup: Setup) -> bool:
    """Whether ideal play on a blackboard ends each later stage within half the round limit."""
    try:
        for stage in setup.later:
            cached_optimum(stage.problem)
    except InfeasibleError:
        return False
    half = max(setup.settings.round_limit // 2, 1)
    settings = replace(setup.settings.plain(), round_limit=half)
    # Each stage is played to its end, since that is the most that a team can be asked for.
    later = tuple(replace(stage, after=Trigger()) for stage in setup.later)
    end = play_out(replace(setup, settings=settings, later=later).with_agents(AgentSettings()))
    return all(result.ending == "complete" for result in end.results[1:])


def _made(
    order: ChangeOrder,
    later: Sequence[Change],
    rng: Random,
    matrix: ChangingMatrix,
    team: ChangingTeam,
) -> Change:
    makers = {
        "new-tasks": matrix.renew_tasks,
        "asset-changes": matrix.change_asset,
        "asset-lost": matrix.lose_asset,
        "seat-lost": team.lose_seat,
        "restructure": team.restructure,
        "link-cut": team.cut_link,
        "agent-fails": team.fail_agent,
    }
    try:
        return makers[order.named.kind](order, later, rng)
    except SettingError as error:
        raise SettingError(f"{order.key}.{error.setting}", error.complaint) from None


def _one_asset_each(problem: Problem, profiles: Profiles | None, lost: frozenset[int]) -> Optimum:
    return cached_optimum(problem)


def _packages(problem: Problem, profiles: Profiles | None, lost: frozenset[int]) -> Optimum:
    if profiles is None:
        raise ValueError("A game with packages needs the profiles of a scenario.")
    return best_packages(profiles, lost)
