"""The measures on simulated teams whose traits are known, and against outside implementations."""

from random import Random

import numpy as np
import pandas as pd
import pingouin
import pytest
from msgspec.structs import replace
from statsmodels.discrete.conditional_models import ConditionalLogit

from auction_core.agents.seating import agent_moves
from auction_core.game.commands import Play, Start
from auction_core.headless import play_out
from experiments.analysis.analysing import analyse
from experiments.analysis.human_delays import Effort, fit_costs, predict
from experiments.analysis.measures import scales
from experiments.analysis.measures.precision import PERFECT, Choice, precision
from experiments.analysis.values import Missing
from experiments.analysis.writing import write_table
from experiments.eventlog.session_events import SurveyAnswer
from experiments.export.reading import read_export
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study
from tests.games import make_setup
from tests.labs import CONSENT_ONLY, Lab
from tests.logs import simulated

STRUCTURES = '["centralized", "horizontal", "vertical", "block-diagonal", "checkerboard"]'


@pytest.fixture(autouse=True)
def few_replays(monkeypatch):
    monkeypatch.setattr("experiments.analysis.analysing._PLAYS", 300)


def test_ideal_agents_have_no_regret_gap_excess_or_blame_in_any_structure_or_direction():
    text = (
        f'[game]\nsize = 5\n[factors]\nstructure = {STRUCTURES}\ndirection = ["forward", "reverse"]'
    )
    analysis = analyse([simulated(text, 10)])
    trials, seats = analysis.trials, analysis.measured.seats.frame()
    assert (trials[["regret", "overbid", "gap", "excess_rounds", "excess_bids"]] == 0).all(
        axis=None
    )
    assert (trials[["attainment", "optimal_pairs"]] == 1).all(axis=None)
    assert (trials["dual_bound"] >= trials["optimum"]).all()
    assert (seats["loss"] == 0).all()
    assert seats["precision"].isna().all()
    assert PERFECT.reason in {reason for _, _, reason in analysis.measured.seats.missing}
    planner = trials[trials["structure"] == "centralized"].set_index("factor_direction")["seconds"]
    assert trials["speedup"].tolist() == pytest.approx(
        (trials["factor_direction"].map(planner) / trials["seconds"]).tolist()
    )


@pytest.mark.parametrize("structure", ["horizontal", "checkerboard"])
def test_a_noisy_agents_traits_are_recovered_and_can_be_played_again(structure, tmp_path):
    traits = "precision = 0.1\nraise_factor = 0.7\nscatter = 0.4\npassing = 0.1\n"
    traits += "pace = 5\npace_scatter = 0.5"
    game = f'[game]\nstructure = "{structure}"\nsize = 8\nmatrix = "m"\ntrials = 25\ndeadline = 0\n'
    matrix = "\n".join(
        ",".join(map(str, Random(n).sample(range(99), 8))) for n in range(8)
    ).encode()
    analysis = analyse([simulated(f'{game}[agents]\nkind = "noisy"\n{traits}', 1, m=matrix)])
    seats, agents = analysis.measured.seats.frame(), analysis.measured.agents.frame()
    assert np.average(seats["precision"], weights=seats["choices"]) == pytest.approx(0.1, rel=0.15)
    assert ((seats["precision"] - 0.1).abs() < 3.5 * seats["precision_se"]).all()
    bidders = agents if structure == "horizontal" else agents.tail(1)
    assert bidders[["raise_factor", "scatter"]].mean().tolist() == pytest.approx(
        [0.7, 0.4], abs=0.1
    )
    assert agents["passing"].mean() == pytest.approx(0.1, abs=0.04)
    assert agents[["pace", "pace_scatter"]].mean().tolist() == pytest.approx([5, 0.5], rel=0.15)

    write_table(agents, tmp_path / "fitted.csv")
    as_excel_saves_it = (tmp_path / "fitted.csv").read_text().replace(",", ";").replace(".", ",")
    again = simulated(
        f'{game}[agents]\nkind = "fitted"\nfile = "f"', 1, m=matrix, f=as_excel_saves_it.encode()
    )
    seated = next(iter(again.trials)).states[0].setup.seat_agents.values()
    assert sorted(agent.pace for agent in seated) == pytest.approx(sorted(agents["pace"]))


def test_one_bad_seat_gets_the_blame():
    class OneBadSeat(Schedule):
        def trials(self, teams):
            for trial in super().trials(teams):
                careless = replace(trial.setup.agents, kind="noisy", precision=0.01)
                yield type(trial)(
                    **vars(trial) | {"setup": replace(trial.setup, seat_agents={2: careless})}
                )

    study = load_study(Source("s.toml", 'title = "T"\n[game]\ntrials = 8'))
    seats = analyse([simulate(OneBadSeat(study, 1), 1)]).measured.seats.frame().set_index("seat")
    assert seats.loc[2, "loss_low"] > 0.02
    assert seats.loc[[1, 3], "loss"].abs().max() < 0.005


@pytest.mark.django_db
@pytest.mark.parametrize("came", [False, True])
def test_a_seat_that_made_no_move_is_replayed_by_its_stand_in_and_has_no_loss(
    came, tmp_path, monkeypatch
):
    rest = f"{CONSENT_ONLY}[analysis]\nmost_absent = 1"
    lab = Lab(rest, people=3, dms=3, agents='kind = "noisy"\nprecision = 0.01')
    people = [lab.join() for _ in range(3)]
    lab.tick()
    lab.sit(*people[: 2 + came])
    [idle] = {1, 2, 3} - set(sorted(lab.snapshot().state.attended)[:2])
    lab.command(Start())
    while (state := lab.snapshot().state).open_lines:
        seat = state.open_lines[0][0]
        by = ("agent", "absence") if seat == idle else ("human",)
        lab.command(Play(seat, state.round, next(agent_moves(state, seat)), *by))

    replayed = []
    monkeypatch.setattr(
        "experiments.analysis.fitting.play_out", lambda s: replayed.append(s) or play_out(s)
    )
    analysis = analyse([read_export(lab.export(tmp_path / "export"))])
    assert replayed[0].seat_agents.get(idle, replayed[0].agents) == state.setup.agents
    losses = analysis.measured.seats.frame().set_index("seat")["loss"]
    assert losses.index[losses.isna()].tolist() == [idle]


def test_precision_agrees_with_statsmodels_conditional_logit():
    rng, choices, rows = np.random.default_rng(1), [], []
    for group in range(150):
        profits = rng.uniform(0, 60, rng.integers(2, 7))
        pick = int(np.argmax(0.08 * profits + rng.gumbel(size=len(profits))))
        choices.append(Choice((profits[pick],), tuple(np.delete(profits, pick))))
        rows += [(group, profit, index == pick) for index, profit in enumerate(profits)]
    groups, profits, picked = np.array(rows).T
    theirs = ConditionalLogit(picked, profits[:, None], groups=groups).fit(method="newton")
    ours = precision(choices)
    assert (ours["precision"], ours["precision_se"]) == pytest.approx(
        (theirs.params[0], theirs.bse[0]), rel=1e-3
    )


def test_reliability_agrees_with_pingouin():
    rng = np.random.default_rng(2)
    scores = rng.normal(size=(8, 1)) + rng.normal(size=(8, 4))
    long = pd.DataFrame(scores).melt(ignore_index=False).reset_index()
    theirs = pingouin.intraclass_corr(long, targets="index", raters="variable", ratings="value")[
        "ICC"
    ]
    assert scales.intraclass(scores.tolist()) == pytest.approx(
        {"icc1": theirs[0], "icc2": theirs[3]}
    )
    assert scales.cronbach_alpha(scores.tolist()) == pytest.approx(
        pingouin.cronbach_alpha(pd.DataFrame(scores))[0]
    )


@pytest.mark.parametrize(("step", "options"), [(1, 7), (5, 21)])
def test_agreement_counts_in_answer_options(step, options):
    answers = (SurveyAnswer("q", "slider", "", n * step, "s", options, step) for n in (3, 4, 5))
    team = scales.team_scale([scales.Response(1, None, "survey", "s", (a,)) for a in answers])
    assert (team["mean"], team["r_wg"]) == pytest.approx(
        (4 * step, 1 - 1 / ((options**2 - 1) / 12))
    )


def test_unit_costs_are_recovered_and_predict_the_papers_example():
    moves = [(2, 0), (6, 0), (3, 2), (0, 3)]
    costs = fit_costs([Effort(cells, offers, 2 + 0.5 * cells + offers) for cells, offers in moves])
    assert (costs.message.seconds, costs.cell.seconds, costs.offer.seconds) == pytest.approx(
        (2, 0.5, 1)
    )
    times = {(p.structure, p.dms): p.seconds for p in predict([make_setup()], costs)}
    # A planner makes all 9 bids in turn. Five DMs make each of the 4 rounds' bids at once.
    assert (times["centralized", 1], times["horizontal", 5]) == pytest.approx((9 * 4.5, 4 * 4.5))


def test_with_lines_of_one_length_the_cost_of_a_move_is_said_to_be_assumed():
    costs = fit_costs([Effort(6, 0, seconds) for seconds in (2, 3, 4)])
    assert (costs.cell.seconds, costs.message.source) == (pytest.approx(0.5), "assumed")


def test_rounds_are_not_compared_with_the_bids_that_continuous_timing_counts():
    factors = '[factors]\ntiming = ["rounds", "continuous"]\nchat = [false, true]'
    table = analyse([simulated(f"[game]\nsize = 4\n{factors}", 4)], in_depth=False).comparisons
    compared = table.groupby("measure")["factor"].agg(list)
    assert compared["rounds"] == compared["excess_rounds"] == ["chat"]
    assert compared["gap"] == compared["excess_bids"] == ["timing", "chat"]


def test_pooled_scales_with_different_items_have_no_alpha():
    assert isinstance(scales.cronbach_alpha([[1, 2], [2, 4], [3, 3, 5]]), Missing)


def test_pooled_teams_are_set_only_against_those_who_met_the_same_matrix():
    text = '[game]\nsize = 6\n[agents]\nkind = "noisy"\nprecision = 0.02\npace_scatter = 0.5\n'
    text += '[factors]\nstructure = ["centralized", "checkerboard"]'
    names = ["speedup", "tempo_alignment"]
    apart = [analyse([simulated(text, 4, seed)], in_depth=False).trials for seed in (1, 2)]
    pooled = analyse([simulated(text, 4, seed) for seed in (1, 2)], in_depth=False).trials
    assert pooled[names].notna().any().all()
    pd.testing.assert_frame_equal(pooled[names], pd.concat(apart, ignore_index=True)[names])


def test_james_demaree_and_wolfs_agreement_steps_up_with_the_items_and_stops_at_zero():
    def team(*members):
        items = [tuple(SurveyAnswer("q", "likert", "", n, "s", 5) for n in own) for own in members]
        return scales.team_scale([scales.Response(1, None, "survey", "s", own) for own in items])

    # Each item has a variance of 1, against 2 for random answers. So r* is 1/2, and with three
    # items r_wg(j) is 1.5 / (1.5 + 0.5).
    close = team((2, 2, 2), (3, 3, 3), (4, 4, 4))
    assert (close["r_wg"], close["r_wg_j"]) == pytest.approx((0.5, 0.75))
    assert team((1, 1, 1), (5, 5, 5))["r_wg_j"] == 0


def test_a_treatments_effect_is_not_taken_for_agreement_within_teams():
    first, second = (
        np.random.default_rng(n).normal(n * 0.8, size=(300, 4)).tolist() for n in (0, 1)
    )
    assert scales.intraclass(first + second)["icc1"] == pytest.approx(0.14, abs=0.04)
    assert scales.intraclass(first, second)["icc1"] == pytest.approx(0, abs=0.04)


def test_regret_is_one_number_in_all_figures_and_an_offers_second_cell_does_not_count_in_it():
    study = '[game]\nsize = 6\ntrials = 2\nstructure = "checkerboard"\n[agents]\nkind = "noisy"'
    analysis = analyse([simulated(study, 3)])
    by_team = analysis.trial_means_of("default", "Agents").groupby("team")["regret"].mean()
    assert by_team.tolist() == pytest.approx(analysis.team_means("default", "regret"))
    seats = analysis.measured.seats.frame()
    assert (seats["always_best"] == (seats["regret"] == 0)).all()
    assert (seats["always_best"] > seats["perfect"]).any()
    assert all(each.seconds_low < each.seconds < each.seconds_high for each in analysis.predictions)
