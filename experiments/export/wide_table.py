"""`participants_wide.csv`: one row for each person, as SPSS, jamovi and R users expect it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from experiments.eventlog.logs import SessionLog
from experiments.eventlog.session_events import SurveyAnswer, SurveyAnswered
from experiments.export.columns import Column, NamedRow, Table, factor_column
from experiments.spreadsheets import FieldValue
from experiments.studies.questions import Question
from experiments.studies.surveys import Survey

_LONGEST_NAME = 60
"""SPSS takes names of up to 64 bytes, and a number may have to be added to make one unique."""
_MOST_COLUMNS = 5000
"""A survey that would go past this gets only its scales' overall scores. All is in surveys.csv."""


class _Variable(NamedTuple):
    survey: str
    trial: int | None
    """The trial that the survey followed, not counting practice."""
    name: str
    """The name of a question, or of a scale."""
    part: str = ""
    """It is "score" for a scale, "other" for that field, or the number of an option."""


def wide_table(log: SessionLog) -> Table:
    between = (factor for factor in log.opened.factors if factor not in log.opened.within)
    return Table(
        "participants_wide",
        "One row for each person, with a column for each answer and each scale's score. A name "
        "that ends in _t2 is about the second trial, not counting practice.",
        ("participant",),
        (
            Column("participant", "integer", "The participant, from 1 within the session."),
            Column("session", "string", "The session's code."),
            Column("team", "integer", "The team. Teammates' answers are not independent."),
            Column("status", "string", "As in participants.csv."),
            Column("failed_checks", "integer", "How many attention checks they failed."),
            Column(
                "inattentive",
                "integer",
                "1 if a failed check keeps their answers out of the analysis.",
            ),
            *(Column(factor_column(f), "string", f"The level of the factor {f}.") for f in between),
            *_treatment_columns(log).values(),
            *_survey_columns(log).values(),
        ),
        in_every_export=False,
    )


def wide_rows(log: SessionLog) -> Iterator[NamedRow]:
    columns, treatment_columns = _survey_columns(log), _treatment_columns(log)
    surveys, counted = defaultdict(list), _counted_trials(log)
    for survey in log.surveys():
        surveys[survey.participant].append(survey)
    for person in log.state.people.values():
        own = surveys[person.number]
        trials = log.state.teams[person.place.team].trials if person.place else ()
        values = _values(log, own, counted)
        failed = sum(answer.passed is False for survey in own for answer in survey.answers or ())
        yield {
            "participant": person.number,
            "session": log.entries[0].session,
            "team": person.place and person.place.team,
            "status": person.final_status,
            "failed_checks": None if person.erased else failed,
            "inattentive": None if person.erased else int(person.number in log.inattentive),
            **{factor_column(f): level for t in trials[:1] for f, level in t.levels.items()},
            **{
                treatment_columns[counted[trial.trial]].name: trial.treatment
                for trial in trials
                if counted[trial.trial] in treatment_columns
            },
            **{column.name: values[key] for key, column in columns.items() if key in values},
        }


def _counted_trials(log: SessionLog) -> dict[int, int]:
    """For each trial's serial number, its number among its team's trials without practice."""
    counted = {}
    for team in log.state.teams.values():
        practice = sum(trial.practice for trial in team.trials)
        counted.update({trial.trial: trial.number - practice for trial in team.trials})
    return counted


def _treatment_columns(log: SessionLog) -> dict[int, Column]:
    last = max(_counted_trials(log).values(), default=0) if log.opened.within else 0
    return {
        n: Column(f"treatment_t{n}", "string", f"The treatment in trial {n}.")
        for n in range(1, last + 1 if last < _MOST_COLUMNS else 0)
    }


def _survey_columns(log: SessionLog) -> dict[_Variable, Column]:
    last, described = max(_counted_trials(log).values(), default=0), dict[_Variable, Column]()
    for survey in log.study.file.surveys:
        trials: list[int | None] = [n for n in range(1, last + 1) if survey.follows(n)]
        width = sum(len(_question_columns(survey, None, q)) + bool(q.scale) for q in survey.asked)
        is_too_wide = len(described) + max(len(trials), 1) * width > _MOST_COLUMNS
        for trial in [] if is_too_wide else trials or [None]:
            for question in survey.asked:
                described |= _question_columns(survey, trial, question)
            described |= _scale_columns(survey, trial, "The mean of the scale's answered items.")
        if trials or is_too_wide:
            described |= _scale_columns(survey, None, "The mean of the scale's scores over trials.")
    taken = {"participant", "session", "team", "status", "failed_checks", "inattentive"}
    taken |= {column.name for column in _treatment_columns(log).values()}
    taken |= {factor_column(factor).lower() for factor in log.opened.factors}
    return {key: _named(key, column, taken) for key, column in described.items()}


def _question_columns(
    survey: Survey, trial: int | None, question: Question
) -> dict[_Variable, Column]:
    key, text = _Variable(survey.name, trial, question.name), " ".join(question.text.split())
    if question.each_teammate:
        return {}  # Their mean is a scale's score.
    if question.type == "multiple":
        found = {
            key._replace(part=str(number)): Column("", "integer", f"{text} 1 if ticked: {option}")
            for number, option in enumerate(question.options, 1)
        }
    elif question.numbers:
        found = {key: Column("", "integer", f"{text} (As answered, and not reversed.)")}
    else:
        found = {key: Column("", "number" if question.type == "number" else "string", text)}
    if question.other:
        found[key._replace(part="other")] = Column("", "string", f"{text} Their own answer.")
    return found


def _scale_columns(survey: Survey, trial: int | None, meaning: str) -> dict[_Variable, Column]:
    scales = (q.measured_as for q in survey.asked if q.scale or q.each_teammate)
    column = Column("", "number", f"{meaning} Reversed items are turned round.")
    return {_Variable(survey.name, trial, scale, "score"): column for scale in scales if scale}


def _named(key: _Variable, column: Column, taken: set[str]) -> Column:
    """Give a column a name of letters, digits and underscores, which no other has in any case."""
    ending = "".join(f"_{part}" for part in (key.part, key.trial and f"t{key.trial}") if part)
    repeats_survey = key.name == key.survey and key.part == "score"
    stem = re.sub(r"\W", "_", key.survey if repeats_survey else f"{key.survey}_{key.name}")
    name = first = stem[: _LONGEST_NAME - len(ending)].rstrip("_") + ending
    number = 1
    while name.lower() in taken:
        name = f"{first}_{(number := number + 1)}"
    taken.add(name.lower())
    return Column(name, column.type, column.description)


def _values(
    log: SessionLog, surveys: list[SurveyAnswered], counted: dict[int, int]
) -> dict[_Variable, FieldValue]:
    values: dict[_Variable, FieldValue] = {}
    scores: dict[_Variable, list[float]] = defaultdict(list)
    over_trials: dict[_Variable, list[float]] = defaultdict(list)
    for survey in surveys:
        trial = counted[survey.trial] if survey.trial else None
        options = {q.name: q.options for q in log.study.survey(survey.survey).asked}
        for answer in (answer for answer in survey.answers or () if answer.shown):
            key = _Variable(survey.survey, trial, answer.question)
            values |= {
                key: _as_answered(answer),
                key._replace(part="other"): _one_line(answer.other),
            }
            for number, option in enumerate(options.get(answer.question, ()), 1):
                values[key._replace(part=str(number))] = int(option in answer.chosen)
            if answer.scale and answer.score is not None:
                scores[_Variable(survey.survey, trial, answer.scale, "score")].append(answer.score)
    for key, items in scores.items():
        over_trials[key._replace(trial=None)].append(fmean(items))
    return values | {key: round(fmean(each), 6) for key, each in (scores | over_trials).items()}


def _as_answered(answer: SurveyAnswer) -> FieldValue:
    if answer.options and answer.answer:
        return int(answer.answer)
    return _one_line(answer.answer) if answer.number is None else answer.number


def _one_line(text: str | None) -> str | None:
    """Some programs take a line break in a field for the start of another person's row."""
    return text and " ".join(text.splitlines())
