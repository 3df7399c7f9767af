"""A draft for a preregistration or an ethics form, written from a study's settings."""

from collections.abc import Iterator
from importlib.metadata import version

from experiments.analysis.report import study_description as described
from experiments.builder.budget import Budget
from experiments.studies.design import Design
from experiments.studies.measures import label
from experiments.studies.questions import Question
from experiments.studies.study import Study

_ON_FAILURE = {
    "note": "A failure is recorded, and has no other consequence.",
    "exclude": "The survey answers of anyone who fails it are left out of the analysis.",
    "release": "Anyone who fails it is sent home with what they have earned.",
}
_TESTS = {
    True: "The models have an effect for each block of teams. Standard errors come from leaving "
    "out one block at a time. Change over the trials is the mean of the teams' own slopes, and is "
    "tested on the primary measures as a family of its own.",
    False: "All teams meet the same matrices, so teams and matrices are both treated as samples. A "
    "finding must pass with the error from leaving out one team at a time, one matrix at a time, "
    "and their sum, and also a test that permutes the teams.",
}


def preregistration(study: Study, design: Design | None) -> dict[str, list[str]]:
    """Return the paragraphs under each heading. Square brackets mark what the author must add."""
    levels: dict[str, dict[str, None]] = {}
    for treatment in study.treatments:
        for factor, level in treatment.levels.items():
            levels.setdefault(factor, {})[level] = None
    common = len({(t.shape, t.file.game.benefits, t.story) for t in study.treatments}) == 1
    return {
        "Question and hypotheses": [
            "[State your question. For each primary measure, say which effect you expect.]"
        ],
        "Design": [
            "The design and the procedure are in the past tense, as the report will give them.",
            described.about_design(study, levels, simulated=False),
            described.about_matrices(study, study.is_by_block, common).strip(),
            described.about_agents(study, simulated=False),
            described.about_rules(study),
        ],
        "Procedure": [described.about_procedure(study), *_disclosure(study)],
        "Sample, time and pay": [
            *(design.sentences() if design else ()),
            *(Budget.of(study, design).sentences() if design else ()),
            "[State how many teams you will run, why that number, and when you will stop.]",
        ],
        "Primary measures": [*_measures(study)],
        "Exclusions": [*_exclusions(study)],
        "Tests": [*_tests(study)],
        "What is stored about a person": [*_stored(study)],
        "Survey questions": [
            f"{survey.name}.{question.name} ({survey.moment}): {question.text}"
            for survey in study.file.surveys
            for question in survey.asked
        ]
        or ["There are none."],
    }


def _disclosure(study: Study) -> Iterator[str]:
    if hidden := [treatment for treatment in study.treatments if not treatment.agents.disclosed]:
        is_told = all(treatment.file.pages.debrief for treatment in hidden)
        yield "Some participants are not told during play which teammates are agents. " + (
            "The debrief tells them."
            if is_told
            else "[There is no debrief. Say how you tell them.]"
        )


def _measures(study: Study) -> Iterator[str]:
    for measure in study.primary:
        if found := study.scales.get(measure):
            survey, scale = study.survey(found[0]), found[1]
            items = [_item(q) for q in survey.asked if q.measured_as == scale]
            yield f"{label(measure)}, asked {survey.moment}. It is the mean of {', '.join(items)}."
        else:
            yield f"{label(measure)} (the column {measure})."
    yield "All other measures are exploratory."


def _item(question: Question) -> str:
    return question.name + " (reversed)" * question.reverse


def _exclusions(study: Study) -> Iterator[str]:
    yield (
        "Practice trials and unfinished trials are excluded. So is a trial in which agents made "
        f"more than {study.file.analysis.most_absent:.0%} of the moves that were meant for people."
    )
    quiz = study.file.quiz
    if quiz.on_failure == "release" and any(t.file.pages.quiz for t in study.treatments):
        yield f"Anyone who has not passed the quiz by attempt {quiz.attempts} does not play."
    for survey in study.file.surveys:
        for check in (question for question in survey.asked if question.expected):
            consequence = _ON_FAILURE[check.on_failure]
            yield f"{survey.name}.{check.name} is an attention check. {consequence}"


def _tests(study: Study) -> Iterator[str]:
    if len(study.treatments) == 1:
        yield "The study has one treatment, so no treatments are compared."
        return
    if any(treatment.problem for treatment in study.treatments):
        yield "The tests permute the teams. They hold for the study's own matrix alone."
        return
    yield (
        "The team is the unit. On each primary measure, each level of a factor is compared with "
        "its first level, by least squares on the teams' means. "
        + "Within teams, the models have effects for teams and periods. " * bool(study.within)
        + _TESTS[study.is_by_block]
    )
    yield (
        "Tests are two-sided at the 5% level, with Holm's correction over all primary comparisons "
        "and two-way interactions together. Effects are given with 95% intervals and Hedges' g. "
        f"The analysis is that of bidboard {version('bidboard')}."
    )


def _stored(study: Study) -> Iterator[str]:
    yield (
        "Under a participant number: the time of consent, when each page was passed, quiz answers, "
        "each move with its time, times of absence, and the pay with its code. In a lab, the "
        "desk's name is stored too. The database holds no name and no IP address."
    )
    has_id = study.file.recruiting.service != "none"
    erasable = {
        "survey answers, and drafts of them until they are sent": bool(study.file.surveys),
        "chat messages": any(treatment.settings.chat for treatment in study.treatments),
        "the recruiting service's ID, which no export holds": has_id,
    }
    if stored := [what for what, is_stored in erasable.items() if is_stored]:
        yield (
            f"Kept apart, and erased on request: {'; '.join(stored)}. What people write may "
            "identify them. Erasing does not reach backups, or files that were downloaded."
        )
    if study.sends_chat_to_a_model:
        yield "Chat messages are sent to the provider of a language model. [Say which.]"
    yield (
        "The browser gets cookies that keep a person's place and protect the forms. The pages load "
        "nothing from other sites. [Say where the server stands, who can reach it, and how long "
        "you keep the data.]"
    )
