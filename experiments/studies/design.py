"""The summary of a study's design that `bidboard check` prints, after playing each treatment."""

from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import chain

from msgspec import Struct
from msgspec.structs import replace

from auction_core.game.setup import AgentKind, AgentSettings
from auction_core.game.stage import Stage, stages_of
from auction_core.game.state import State
from auction_core.headless import play_out
from auction_core.optimum import find_optimum
from experiments.studies.comparability import WITHOUT_BASELINE, why_not_comparable
from experiments.studies.confounds import confounds
from experiments.studies.orders import balanced_orders
from experiments.studies.pay import TrialOutcome
from experiments.studies.schedule import PlannedTrial, Schedule
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

_CLOSE_PAY = Decimal("0.9")
_TOKENS_PER_CALL = 1300


class DesignCell(Struct, frozen=True):
    treatment: str
    matrix: str
    people: int
    agents: int
    trials: int
    rounds: str
    """The number of rounds that ideal play takes, or their range."""


class PayRange(Struct, frozen=True):
    currency: str
    least: Decimal
    most: Decimal
    ideal: tuple[Decimal, Decimal]
    """The least and the most that a member earns in a team of ideal agents."""
    estimated: bool = False
    """Whether a session will draw other matrices than those that the agents played."""
    careless: tuple[Decimal, Decimal] | None = None
    """The same range as `ideal`, for a team that bids the minimum for the best free prize."""


class Design(Struct, frozen=True):
    title: str
    cells: list[DesignCell]
    teams: int
    people: int
    pay: PayRange | None
    warnings: list[str]
    model_calls: int = 0
    """About how many calls to a language model those teams need."""

    def sentences(self) -> Iterator[str]:
        teams = f"{self.teams:,} team{'s' * (self.teams > 1)}"
        people = "1 person" if self.people == 1 else f"{self.people:,} people"
        yield f"People needed: {people} in {teams}, or a multiple, to balance the design."
        if calls := self.model_calls:
            yield (
                f"They need about {calls:,} calls to a language model, and "
                f"{calls * _TOKENS_PER_CALL:,} tokens. Poor play, retries and a lively chat can "
                "double that."
            )
        if pay := self.pay:
            yield (
                f"Pay for each person, in {pay.currency}: at least {pay.least} and at most "
                f"{pay.most}. Ideal play earns {'about ' * pay.estimated}{_span(*pay.ideal)}."
            )
            if pay.careless and pay.most > pay.least:
                yield (
                    "Careless play, which bids the minimum for the best free prize, earns "
                    f"{'about ' * pay.estimated}{_span(*pay.careless)}."
                )


def check_design(study: Study, progress: Callable[[int, int], object] | None = None) -> Design:
    """Draw the matrices of every treatment in every order, and play them with ideal agents.

    `progress` gets the number of trials done and the total.
    """
    schedule = Schedule(study, 1 if study.file.seed is None else study.file.seed)
    purse, rounds = study.file.pay.purse, {t.name: list[int]() for t in study.treatments}
    ideal: list[Decimal] = []
    careless: list[Decimal] = []
    weak_pay: list[str] = []
    unfinished: list[str] = []
    most, calls = [purse.bonus([])], 0
    plans = [schedule.treatments(team) for team in range(1, study.balanced_teams + 1)]
    total = sum(plan[0].file.game.practice_trials for plan in plans)
    total, done = total + sum(t.file.game.trials for plan in plans for t in plan), 0
    for team, plan in enumerate(plans, 1):
        trials, outcomes, careless_outcomes, bounds = [], [], [], []
        for trial in schedule.team_trials(team, plan):
            end = _played_by("ideal", trial)
            trials.append(trial)
            calls += _model_calls(trial, end)
            outcomes.append(TrialOutcome.of(end))
            careless_outcomes.append(TrialOutcome.of(_played_by("naive", trial)))
            bounds.append([_earnings_bound(study, trial, seat) for seat in trial.seats])
            rounds[trial.treatment.name].append(end.rounds_played)
            if any(result.ending not in ("complete", "rounds") for result in end.results):
                unfinished.append(
                    f"In the treatment {trial.treatment.name}, ideal agents do not always finish "
                    f"in {end.settings.round_limit} rounds. Raise round_limit."
                )
            if progress:
                progress(done := done + 1, total)
        ideal_bonuses = list(_bonuses(study, trials, outcomes))
        careless_bonuses = list(_bonuses(study, trials, careless_outcomes))
        ideal, careless = ideal + ideal_bonuses, careless + careless_bonuses
        if sum(ideal_bonuses) and sum(careless_bonuses) >= _CLOSE_PAY * sum(ideal_bonuses):
            weak_pay.append(
                _about_weak_pay(trials[0].treatment, sum(careless_bonuses) / sum(ideal_bonuses))
            )
        most += map(purse.bonus, zip(*bounds, strict=True))
    cells = [
        DesignCell(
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
        estimated = not all(_is_known(study, treatment) for treatment in study.treatments)
        least_effort = fee + min(careless), fee + max(careless)
        pay = PayRange(purse.currency, fee, fee + max(most), earned, estimated, least_effort)
    people = sum(len(arm[0].people) * len(balanced_orders(len(arm))) for arm in study.arms)
    warnings = [*_warnings(study), *weak_pay[:1], *dict.fromkeys(unfinished)]
    if calls * _TOKENS_PER_CALL > (budget := study.file.agents.token_budget):
        warnings.append(f"A session will use up its {budget:,} tokens. Raise agents.token_budget.")
    return Design(study.file.title, cells, study.balanced_teams, people, pay, warnings, calls)


def _model_calls(trial: PlannedTrial, ideal: State) -> int:
    """Count a call for each move of a model, and for each round in which one talks for a seat."""
    calls, agent_of = 0, Stage.first(trial.setup).agent_of
    for past in (past for result in ideal.results for past in result.history):
        for seat, moves in Counter(post.seat for post in past.posts).items():
            if seat not in trial.setup.people:
                agent = agent_of(seat)
                calls += moves * (agent.kind == "model") + bool(
                    agent.talk and agent.talk.by == "model"
                )
    return calls


def _played_by(kind: AgentKind, trial: PlannedTrial) -> State:
    return play_out(trial.setup.with_agents(AgentSettings(kind=kind)))


def _bonuses(
    study: Study, trials: list[PlannedTrial], outcomes: list[TrialOutcome]
) -> Iterator[Decimal]:
    """Yield the bonus of each member of a team whose trials had these outcomes."""
    played = [(t.seats, t.terms, outcome) for t, outcome in zip(trials, outcomes, strict=True)]
    for member in range(len(trials[0].seats)):
        earnings = (outcome.earnings(seats[member], terms) for seats, terms, outcome in played)
        yield study.file.pay.purse.bonus(earnings)


def _about_weak_pay(treatment: Treatment, share: Decimal | float) -> str:
    where = f"In the treatment {treatment.name}, careless" if treatment.levels else "Careless"
    advice = 'Set basis = "improvement" under [pay], and naive_loss = 0.05 under [game].'
    if treatment.file.pay.basis == "improvement" and treatment.terms.team_weight < 1:
        advice = "That is because own benefit counts, which careless play serves about as well."
    return (
        f"{where} play earns {share:.1%} of the bonus of ideal play, so the pay gives people "
        f"little reason to try. {advice}"
    )


def _is_known(study: Study, treatment: Treatment) -> bool:
    """Whether every team of a real session meets the matrices that were tried here."""
    return bool(treatment.problem) or (study.file.seed is not None and not study.is_by_block)


def _span(low: object, high: object) -> str:
    return f"{low}" if low == high else f"{low} to {high}"


def _earnings_bound(study: Study, trial: PlannedTrial, seat: int) -> Fraction:
    """Return an upper bound on a seat's earnings, on any matrix that the real session may draw."""
    weight, stages = Fraction(trial.terms.team_weight), stages_of(trial.setup)
    bounds = [_stage_bounds(study, trial.treatment, stage, seat) for stage in stages]
    team, own = map(sum, zip(*bounds, strict=True))
    team_points = 100 if trial.terms.span else team
    return (weight * team_points + (1 - weight) * Fraction(own)) * Fraction(trial.terms.per_point)


def _stage_bounds(
    study: Study, treatment: Treatment, stage: Stage, seat: int
) -> tuple[Fraction, Fraction]:
    """Return upper bounds on the team's value in one stage, and on a seat's own benefit."""
    structure = stage.structure
    if treatment.parts.allocation.lets_bidders_rest:
        return (Fraction(100 * len(structure.bidders)),) * 2
    known = _is_known(study, treatment) and (stage.number == 1 or not treatment.problem)
    top = Decimal(100 if treatment.story else treatment.file.game.benefits[1])
    if treatment.problem:  # New benefits are drawn from the matrix's own.
        top = max(filter(None, chain(*treatment.problem.benefits)), default=Decimal())

    def best_total(seats: set[int]) -> Fraction:
        """Return the most that these seats' cells add up to, if bidders may stay unassigned."""
        gains = tuple(
            tuple(
                max((benefit or Decimal()) if known else top, Decimal()) * (owner in seats)
                for benefit, owner in zip(row, owners, strict=True)
            )
            for row, owners in zip(stage.problem.benefits, structure.seat_map, strict=True)
        )
        return Fraction(find_optimum(replace(stage.problem, benefits=gains)).value)

    owners = set(filter(structure.has_cells, structure.seats))
    team = best_total(owners)
    return team, best_total({seat}) if seat in owners else team / len(owners)


def _warnings(study: Study) -> list[str]:
    found, file = [*study.warnings(), *_about_inference(study)], study.file
    if any(treatment.people for treatment in study.treatments):
        if file.pages.consent is True:
            found.append(
                "The consent page is the general one. Put in the text that your ethics board "
                'approved, with consent = "consent.md" under [pages].'
            )
        if file.recruiting.service == "prolific" and not file.pay.fee:
            found.append("pay.fee is 0. Set it to the reward that you enter on Prolific.")
    return found


def _about_inference(study: Study) -> Iterator[str]:
    """Yield a warning for each thing that would keep the report from stating a real effect."""
    treatments = study.treatments
    is_compared = len(treatments) > 1 or treatments[0].file.game.trials > 1
    if len(treatments) > 1 and any(treatment.problem for treatment in treatments):
        yield (
            "The study brings its own matrix. Its results will be about that matrix alone, so the "
            "report will state no general finding."
        )
    elif is_compared and not study.is_by_block and not treatments[0].problem:
        yield (
            "All teams meet the same few matrices. A treatment or a later trial may then look "
            "better only because those matrices happen to suit it, and more teams do not help. "
            'The report allows for this, and so will find little. Set matrices = "by-block" under '
            "[game]."
        )
    yield from confounds(treatments)
    for measure in study.primary:
        if reason := why_not_comparable(measure, treatments):
            yield f"The primary measure {measure} cannot be compared everywhere: {reason}."
        elif better := WITHOUT_BASELINE.get(measure):
            yield (
                f"The primary measure {measure} can be high without any knowledge of teammates, "
                f"so it gives no finding. Use {better}."
            )
