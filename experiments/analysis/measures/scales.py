"""Survey scales: their means, their reliability, and how far teammates agree."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, variance
from typing import NamedTuple

from experiments.analysis.values import Measures, Missing, Value
from experiments.eventlog.logs import SessionLog
from experiments.eventlog.session_events import SurveyAnswer


class Response(NamedTuple):
    """One person's items of one scale, on one occasion."""

    team: int
    trial: int | None
    survey: str
    scale: str
    items: tuple[SurveyAnswer, ...]

    @property
    def scores(self) -> list[float]:
        return [item.value for item in self.items if item.value is not None]


def responses(log: SessionLog) -> Iterator[Response]:
    """Yield each response in which an item of one of the study's scales was answered."""
    known, excluded = set(log.study.scales.values()), log.inattentive
    for survey in log.surveys():
        scales, place = defaultdict(list), log.state.people[survey.participant].place
        for answer in survey.answers or ():
            scale = answer.scale or answer.question
            if (survey.survey, scale) in known and answer.passed is None:
                scales[scale].append(answer)
        for scale, items in scales.items() if survey.participant not in excluded else ():
            if place and any(item.value is not None for item in items):
                yield Response(place.team, survey.trial, survey.survey, scale, tuple(items))


def team_scale(members: Sequence[Response]) -> Measures:
    mean, agreement = fmean(fmean(member.scores) for member in members), _agreement(members)
    return {
        "members": len(members),
        "mean": mean,
        "r_wg": agreement,
        "r_wg_j": _stepped_up(agreement, len(members[0].items)),
    }


def reliability(treatments: Sequence[Sequence[Sequence[Response]]]) -> Measures:
    """Return a scale's reliability. A treatment is a list of teams, and a team of responses."""
    everyone = [member for teams in treatments for team in teams for member in team]
    complete = [member.scores for member in everyone if len(member.scores) == len(member.items)]
    scores = [[[fmean(m.scores) for m in team] for team in teams] for teams in treatments]
    return {
        "people": len(everyone),
        "mean": fmean(fmean(member.scores) for member in everyone),
        "alpha": Missing("the items rate different teammates")
        if any(item.about_seat for member in everyone for item in member.items)
        else cronbach_alpha(complete),
        **intraclass([team for teams in scores for team in teams]),
        **{f"{name}_adjusted": icc for name, icc in intraclass(*scores).items()},
    }


def cronbach_alpha(people: Sequence[Sequence[float]]) -> Value:
    if len(people) < 2 or (items := len(people[0])) < 2:
        return Missing("α needs two items and two people")
    if any(len(person) != items for person in people):
        return Missing("the sessions' scales have different items")
    if not (total := variance(sum(person) for person in people)):
        return Missing("everyone has the same total")
    return float(items / (items - 1) * (1 - sum(map(variance, zip(*people, strict=True))) / total))


def intraclass(*treatments: Sequence[Sequence[float]]) -> Measures:
    """Return ICC(1) and ICC(2), from an ANOVA of unequal teams within treatments.

    The treatments' means are taken out, or their effect would pass for agreement within teams.
    """
    teams = [team for own in treatments for team in own]
    people, freedom = sum(map(len, teams)), len(teams) - len(treatments)
    if freedom < 1 or people == len(teams):
        return dict.fromkeys(("icc1", "icc2"), Missing("it needs two teams, and teammates"))
    between, size = 0.0, people / freedom
    for own in treatments:
        mean = fmean(score for team in own for score in team)
        between += sum(len(team) * (fmean(team) - mean) ** 2 for team in own) / freedom
        size -= sum(len(team) ** 2 for team in own) / sum(map(len, own)) / freedom
    within = sum((x - fmean(team)) ** 2 for team in teams for x in team) / (people - len(teams))
    if between < 1e-12:
        return dict.fromkeys(("icc1", "icc2"), Missing("all teams have the same mean"))
    return {
        "icc1": (between - within) / (between + (size - 1) * within),
        "icc2": 1 - within / between,
    }


def _stepped_up(agreement: Value, items: int) -> Value:
    """Return James, Demaree and Wolf's r_wg(j). It is 0 if members agree less than by chance."""
    if isinstance(agreement, Missing):
        return agreement
    agreement = max(agreement, 0)
    return items * agreement / (items * agreement + 1 - agreement)


def _agreement(members: Sequence[Response]) -> Value:
    """Return lindell's r*wg(J) = 1 − s² / ((A² − 1) / 12), averaged over the scale's items."""
    if any(item.about_seat for member in members for item in member.items):
        return Missing("the members rated different teammates")
    if not members[0].items[0].options:
        return Missing("the answers have no fixed range")
    found = []
    for answers in zip(*(member.items for member in members), strict=True):
        steps = [answer.score / answer.step for answer in answers if answer.score is not None]
        if len(steps) > 1 and (options := answers[0].options):
            found.append(1 - variance(steps) / ((options**2 - 1) / 12))
    return fmean(found) if found else Missing("fewer than two members answered")
