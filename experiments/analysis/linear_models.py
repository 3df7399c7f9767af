"""The models behind the report's estimates. Each gives the weight of every trial in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from experiments.analysis.inference import Numbers
from experiments.analysis.jackknife import Fit, Labels, RowMask


@dataclass(frozen=True)
class TrialLayout:
    """Where each trial stands in the design. All labels count from 0."""

    treatment: Labels
    team: Labels
    period: Labels
    """The treatment's place in the order in which the team met its treatments."""
    stratum: Labels
    """Teams are compared with the others of their block, or else of their session."""
    number: Numbers
    """The trial's place among the team's trials."""

    @cached_property
    def stay(self) -> Labels:
        """A label for each team's run of trials in one treatment."""
        pairs = self.team * (self.treatment.max() + 1) + self.treatment
        return np.unique(pairs, return_inverse=True)[1]


def between_teams(layout: TrialLayout, kept: RowMask) -> Fit:
    """Fit treatment + period + stratum to each team's mean in each treatment, by least squares."""
    return _least_squares(layout, kept, layout.stratum)


def within_teams(layout: TrialLayout, kept: RowMask) -> Fit:
    """Fit the model of a crossover: treatment + period + team."""
    return _least_squares(layout, kept, layout.team)


def means(layout: TrialLayout, kept: RowMask) -> Fit:
    """Fit each treatment's mean over its teams' means."""
    stay = layout.stay
    return _mean_over_teams(layout, kept / np.maximum(np.bincount(stay, kept), 1)[stay])


def slopes(layout: TrialLayout, kept: RowMask) -> Fit:
    """Fit each treatment's mean of its teams' least-squares slopes over their trials."""
    stay = layout.stay
    middle = np.bincount(stay, kept * layout.number) / np.maximum(np.bincount(stay, kept), 1)
    distance = kept * (layout.number - middle[stay])
    return _mean_over_teams(
        layout, distance / np.maximum(np.bincount(stay, distance**2), 1e-9)[stay]
    )


def residual_variance(layout: TrialLayout, values: Numbers, is_within: bool) -> tuple[float, int]:
    """Return the variance that an effect size is measured in, and its degrees of freedom.

    Between teams it is that of the teams' means within a treatment. Within teams it is that of a
    team's mean in one treatment, once the team, the period and the treatment are taken out.
    """
    stay = layout.stay
    first = np.unique(stay, return_index=True)[1]
    cells = np.bincount(stay, values) / np.bincount(stay)
    team = np.unique(layout.team[first], return_inverse=True)[1]
    design = _centred(_design(layout, first), team)
    fitted, _, rank, _ = np.linalg.lstsq(design, _centred(cells[:, None], team)[:, 0])
    adjusted = cells - _design(layout, first) @ fitted
    team_means = np.bincount(team, adjusted) / np.bincount(team)
    if is_within:
        residuals, freedom = adjusted - team_means[team], len(cells) - len(team_means) - int(rank)
    else:
        # Teams of one arm have the same treatments, so the lowest of them names the arm.
        lowest = np.full(len(team_means), layout.treatment.max())
        np.minimum.at(lowest, team, layout.treatment[first])
        arm = np.unique(lowest, return_inverse=True)[1]
        residuals, freedom = (
            _centred(team_means[:, None], arm)[:, 0],
            len(team_means) - arm.max() - 1,
        )
    return (float(residuals @ residuals) / freedom if freedom > 0 else 0), int(freedom)


def _least_squares(layout: TrialLayout, kept: RowMask, groups: Labels) -> Fit:
    """Fit treatment and period effects, after taking out each group's own mean."""
    trials, count = np.flatnonzero(kept), layout.treatment.max() + 1
    weights = np.zeros((count, len(kept)))
    if not len(trials):
        return Fit(weights, np.eye(count))
    _, first, stay, lengths = np.unique(
        layout.stay[trials], return_index=True, return_inverse=True, return_counts=True
    )
    design = _centred(_design(layout, trials[first]), groups[trials[first]])
    inverse = np.linalg.pinv(square := design.T @ design, rtol=1e-10, hermitian=True)
    weights[:, trials] = ((inverse[:count] @ design.T) / lengths)[:, stay]
    return Fit(weights, (inverse @ square - np.eye(len(square)))[:count])


def _design(layout: TrialLayout, trials: Labels) -> Numbers:
    """Return the design matrix, with a column for each treatment and then one for each period."""
    columns = (
        np.eye(labels.max() + 1)[labels[trials]] for labels in (layout.treatment, layout.period)
    )
    return np.hstack(list(columns))


def _centred(columns: Numbers, groups: Labels) -> Numbers:
    sums = np.zeros((groups.max() + 1, columns.shape[1]))
    np.add.at(sums, groups, columns)
    centred: Numbers = columns - (sums / np.maximum(np.bincount(groups), 1)[:, None])[groups]
    return centred


def _mean_over_teams(layout: TrialLayout, own_weights: Numbers) -> Fit:
    """Average the teams' own estimates. `own_weights` are all 0 for a team that has none."""
    count, counted = layout.treatment.max() + 1, np.flatnonzero(own_weights)
    first = counted[np.unique(layout.stay[counted], return_index=True)[1]]
    teams = np.bincount(layout.treatment[first], minlength=count)
    weights = np.zeros((count, len(own_weights)))
    weights[layout.treatment, np.arange(len(own_weights))] = own_weights
    return Fit(weights / np.maximum(teams, 1)[:, None], np.diag((teams == 0).astype(float)))
