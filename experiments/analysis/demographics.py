"""Describing the sample, from the questions that people answered once."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from statistics import fmean, stdev
from typing import NamedTuple

from experiments.eventlog.logs import SessionLog
from experiments.studies.surveys import Survey


class SampleTrait(NamedTuple):
    """What the sample answered to one question, or scored on one scale."""

    question: str
    people: int
    summary: str


class _Topic(NamedTuple):
    """A question or a scale. Two questions may have the same text, such as "How many?"."""

    survey: str
    name: str
    text: str
    options: tuple[str, ...] = ()


class Demographics:
    """It takes what was asked before play, and the numbers and choices at the end."""

    def __init__(self) -> None:
        self._numbers: dict[_Topic, list[float]] = defaultdict(list)
        self._choices: dict[_Topic, list[tuple[str, ...]]] = defaultdict(list)
        self._topics: dict[_Topic, None] = {}

    def add(self, log: SessionLog, teams: Collection[int]) -> None:
        """Add the members of these teams, except those who are left out for inattention."""
        topics = {survey.name: dict(_topics_of(survey)) for survey in log.study.file.surveys}
        self._topics |= {topic: None for own in topics.values() for topic in own.values()}
        for answered in log.surveys():
            place = log.state.people[answered.participant].place
            if not place or place.team not in teams or answered.participant in log.inattentive:
                continue
            items = defaultdict(list)
            for answer in answered.answers or ():
                if not (answer.given and (topic := topics[answered.survey].get(answer.question))):
                    continue
                if answer.value is None:
                    self._choices[topic].append(answer.given)
                else:
                    items[topic].append(answer.value)
            for topic, scores in items.items():
                self._numbers[topic].append(fmean(scores))

    def traits(self) -> Iterator[SampleTrait]:
        for topic in self._topics:
            if numbers := self._numbers.get(topic):
                spread = f", SD {_plain(stdev(numbers))}" if len(numbers) > 1 else ""
                limits = f"from {_plain(min(numbers))} to {_plain(max(numbers))}"
                summary = f"mean {_plain(fmean(numbers))}{spread}, {limits}"
                yield SampleTrait(topic.text, len(numbers), summary)
            if choices := self._choices.get(topic):
                counts = Counter(option for given in choices for option in given)
                shares = (
                    f"{option}: {counts[option]} ({counts[option] / len(choices):.0%})"
                    for option in dict.fromkeys((*topic.options, *counts))
                    if counts[option]
                )
                yield SampleTrait(topic.text, len(choices), "; ".join(shares))


def _topics_of(survey: Survey) -> Iterator[tuple[str, _Topic]]:
    """Yield the name of each question that describes the sample, with what it counts towards."""
    for question in survey.asked if survey.is_before_play or survey.follows(None) else ():
        is_outcome = question.numbers and not survey.is_before_play
        if is_outcome or question.expected or question.type == "text":
            continue
        if scale := question.scale:
            yield question.name, _Topic(survey.name, scale, f"The scale {scale}")
        else:
            yield question.name, _Topic(survey.name, question.name, question.text, question.options)


def _plain(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".")
