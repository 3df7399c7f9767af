"""Describing the sample, from the questions that people answered once."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from statistics import fmean, stdev
from typing import NamedTuple

from experiments.eventlog.logs import SessionLog
from experiments.eventlog.session_events import SurveyAnswer


class SampleTrait(NamedTuple):
    """What the sample answered to one question, or scored on one scale."""

    question: str
    people: int
    summary: str


class Demographics:
    """It takes what was asked before play, and the numbers and choices at the end."""

    def __init__(self) -> None:
        self._numbers: dict[str, list[float]] = defaultdict(list)
        self._choices: dict[str, list[tuple[str, ...]]] = defaultdict(list)
        self._order: dict[str, None] = {}

    def add(self, log: SessionLog, teams: Collection[int]) -> None:
        """Add the members of these teams."""
        for answered in log.surveys():
            place = log.state.people[answered.participant].place
            if answered.trial or not place or place.team not in teams:
                continue
            survey, scales = log.study.survey(answered.survey), defaultdict(list)
            texts = {question.name: question.text for question in survey.asked}
            for answer in answered.answers or ():
                if not answer.given or answer.passed is not None or answer.type == "text":
                    continue
                if not answer.scale and (survey.is_before_play or not answer.options):
                    self._add_answer(texts[answer.question], answer)
                elif survey.is_before_play and answer.value is not None:
                    scales[f"The scale {answer.scale}"].append(answer.value)
            for name, scores in scales.items():
                self._order[name] = None
                self._numbers[name].append(fmean(scores))

    def traits(self) -> Iterator[SampleTrait]:
        for text in self._order:
            if numbers := self._numbers.get(text):
                spread = f", SD {stdev(numbers):.3g}" if len(numbers) > 1 else ""
                limits = f"from {min(numbers):g} to {max(numbers):g}"
                mean = round(fmean(numbers), 2)
                yield SampleTrait(text, len(numbers), f"mean {mean:g}{spread}, {limits}")
            if choices := self._choices.get(text):
                counts = Counter(option for given in choices for option in given).most_common()
                shares = (f"{option}: {n} ({n / len(choices):.0%})" for option, n in counts)
                yield SampleTrait(text, len(choices), "; ".join(shares))

    def _add_answer(self, text: str, answer: SurveyAnswer) -> None:
        self._order[text] = None
        if answer.value is None:
            self._choices[text].append(answer.given)
        else:
            self._numbers[text].append(answer.value)
