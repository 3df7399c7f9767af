"""Checking a study's surveys against each other, and against its treatments."""

import math
from collections.abc import Callable, Sequence

from auction_core.errors import SettingError
from experiments.studies.questions import Question
from experiments.studies.surveys import AGREEMENT_LABELS, Survey, level_named
from experiments.studies.treatments import Treatment

_SPANS = {"consent": (-1,), "before-trials": (0,), "each-trial": (1, 10**9), "end": (math.inf,)}
"""When a survey is first and last asked, on a line on which trial 1 is at 1."""


def check_surveys(surveys: Sequence[Survey], treatments: Sequence[Treatment], trials: int) -> None:
    """Raises `SettingError` for the first mistake. A team plays at most `trials` trials."""
    levels = dict.fromkeys(pair for treatment in treatments for pair in treatment.levels.items())
    for index, survey in enumerate(surveys):
        key = f"surveys[{index + 1}]"
        if survey.name in (earlier.name for earlier in surveys[:index]):
            raise SettingError(f"{key}.name", f"is {survey.name} again. Use a new one.")
        if isinstance(survey.after, tuple) and max(survey.after, default=0) > trials:
            raise SettingError(
                f"{key}.after",
                f"names trial {max(survey.after)}, but a team plays {trials}. Use 1 to {trials}.",
            )
        if wrong := next((each for each in survey.only if level_named(each) not in levels), None):
            known = ", ".join(f'"{factor}={level}"' for factor, level in levels)
            advice = f"Use some of {known}." if known else "The study has no factor."
            raise SettingError(f"{key}.only", f"has {wrong}, which is no level. {advice}")
        earlier = _questions_before(surveys, index)
        for number, question in enumerate(survey.asked, 1):
            _check_question(f"{key}.questions[{number}]", survey, question, earlier)
            earlier |= dict.fromkeys((question.name, f"{survey.name}.{question.name}"), question)


def _questions_before(surveys: Sequence[Survey], index: int) -> dict[str, Question]:
    """The questions of the surveys that come before one survey, each as "survey.question"."""

    def position(number: int, which: Callable[[Sequence[float]], float]) -> tuple[float, int]:
        after = surveys[number].after
        return which(after or (0,) if isinstance(after, tuple) else _SPANS[after]), number

    return {
        f"{survey.name}.{question.name}": question
        for number, survey in enumerate(surveys)
        if position(number, min) < position(index, max)
        and not (survey.after == surveys[index].after and number >= index)
        for question in survey.asked
    }


def _check_question(
    key: str, survey: Survey, question: Question, earlier: dict[str, Question]
) -> None:
    if question.each_teammate and survey.is_before_play:
        raise SettingError(
            f"{key}.each_teammate", "needs a team. Ask it after a trial, or at the end."
        )
    if wrong := question.impossible(question.expected):
        raise SettingError(f"{key}.expected", f"has {wrong}, which is not one of its answers.")
    has_labels = question.labels or question.low or question.high
    in_grid = survey.grid and question.type == "likert"
    if in_grid and not has_labels and question.points not in AGREEMENT_LABELS:
        raise SettingError(
            f"{key}.labels", f"is missing. A grid of {question.points} points needs them."
        )
    if not question.show_if:
        return
    if not (source := earlier.get(question.show_if)) or source.each_teammate:
        raise SettingError(
            f"{key}.show_if",
            f"is {question.show_if}, which is no earlier question with one answer. Name one of "
            'this survey, or one of an earlier survey as in "background.age".',
        )
    if wrong := source.impossible(question.show_if_answer):
        raise SettingError(
            f"{key}.show_if_answer", f"has {wrong}, which is not an answer to {source.name}."
        )
