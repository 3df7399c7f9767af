"""A study's design in brief, after trying every cell of it: what `bidboard check` prints."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from msgspec import Struct
from msgspec.structs import replace

from auction_core.game.headless import play_out
from auction_core.game.setup import AgentSettings
from auction_core.optimum import find_optimum
from experiments.studies.orders import balanced_orders
from experiments.studies.pay import Outcome
from experiments.studies.schedule import PlannedTrial, Schedule
from experiments.studies.study import Study


class Cell(Struct, frozen=True):
    treatment: str
    matrix: str
    people: int
    agents: int
    trials: int
    rounds: str
    """That ideal play takes."""


class PayRange(Struct, frozen=True):
    currency: str
    least: Decimal
    most: Decimal
    ideal: tuple[Decimal, Decimal]
    """The least and the most that a member earns in a team of ideal agents."""
    estimated: bool = False
    """Whether a session will draw other matrices than those that the agents played."""


class Design(Struct, frozen=True):
    title: str
    cells: list[Cell]
    teams: int
    people: int
    pay: PayRange | None
    warnings: list[str]

    def sentences(self) -> Iterator[str]:
        teams = f"{self.teams:,} team{'s' * (self.teams > 1)}"
        people = "1 person" if self.people == 1 else f"{self.people:,} people"
        yield f"People needed: {people} in {teams}, or a multiple, to balance the design."
        if pay := self.pay:
            yield (
                f"Pay for each person, in {pay.currency}: at least {pay.least} and at most "
                f"{pay.most}. Ideal play earns {'about ' * pay.estimated}{_span(*pay.ideal)}."
            )


def check_design(study: Study) -> Design:
    """Draws the matrices of every treatment in every order, and plays them with ideal agents."""
    schedule = Schedule(study, 1 if study.file.seed is None else study.file.seed)
    purse, rounds = study.file.pay.purse, {t.name: list[int]() for t in study.treatments}
    ideal: list[Decimal] = []
    unfinished: list[str] = []
    most = [purse.bonus([])]
    for team in range(1, study.balanced_teams + 1):
        trials = list(schedule.team_trials(team, schedule.treatments(team)))
        ends = [
            play_out(replace(trial.setup, agents=AgentSettings(), seat_agents={}))
            for trial in trials
        ]
        for trial, end in zip(trials, ends, strict=True):
            rounds[trial.treatment.name].append(len(end.history))
            if end.ending != "complete":
                unfinished.append(
                    f"In the treatment {trial.treatment.name}, ideal agents do not always finish "
                    f"in {end.round} rounds. Raise round_limit."
                )
        played = list(zip(trials, map(Outcome.of, ends), strict=True))
        for member in range(len(trials[0].seats)):
            ideal.append(purse.bonus(o.earnings(t.seats[member], t.terms) for t, o in played))
            most.append(purse.bonus(_ceiling(study, t, t.seats[member]) for t in trials))
    cells = [
        Cell(
            t.name,
            "{}×{}".format(*t.shape),
            len(t.people),
            len(t.structure.seats) - len(t.people),
            t.file.game.trials,
            _span(min(rounds[t.name]), max(rounds[t.name])),
        )
        for t in study.treatments
    ]
    fee, pay = purse.written(purse.fee), None
    if ideal and fee + max(most):
        earned = fee + min(ideal), fee + max(ideal)
        estimated = study.file.seed is None and not all(t.problem for t in study.treatments)
        pay = PayRange(purse.currency, fee, fee + max(most), earned, estimated)
    people = sum(len(arm[0].people) * len(balanced_orders(len(arm))) for arm in study.arms)
    warnings = [*_warnings(study), *dict.fromkeys(unfinished)]
    return Design(study.file.title, cells, study.balanced_teams, people, pay, warnings)


def _span(low: object, high: object) -> str:
    return f"{low}" if low == high else f"{low} to {high}"


def _ceiling(study: Study, trial: PlannedTrial, seat: int) -> Fraction:
    """What no play can exceed. Without a seed, the matrices of the real session are not known."""
    treatment, setup, structure = trial.treatment, trial.setup, trial.setup.structure
    known = study.file.seed is not None or (treatment.problem and not trial.practice)
    top = Decimal(100 if treatment.story else treatment.file.game.benefits[1])

    def best_total(seats: set[int]) -> Fraction:
        """The most that these seats' cells can add up to, with bidders free to stay unassigned."""
        gains = tuple(
            tuple(
                max((benefit or Decimal()) if known else top, Decimal()) * (owner in seats)
                for benefit, owner in zip(row, owners, strict=True)
            )
            for row, owners in zip(setup.problem.benefits, structure.seat_map, strict=True)
        )
        return Fraction(find_optimum(replace(setup.problem, benefits=gains)).value)

    owners = set(filter(structure.has_cells, structure.seats))
    team, weight = best_total(owners), Fraction(trial.terms.team_weight)
    own = best_total({seat}) if seat in owners else team / len(owners)
    return (weight * team + (1 - weight) * own) * Fraction(trial.terms.per_point)


def _warnings(study: Study) -> list[str]:
    found, file = study.warnings(), study.file
    if any(treatment.people for treatment in study.treatments):
        if file.pages.consent is True:
            found.append(
                "The consent page is the general one. Put in the text that your ethics board "
                'approved, with consent = "consent.md" under [pages].'
            )
        if file.recruiting.service == "prolific" and not file.pay.fee:
            found.append("pay.fee is 0. Set it to the reward that you enter on Prolific.")
    return found
