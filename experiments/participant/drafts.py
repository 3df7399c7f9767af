"""Drafts of a participant's forms, so that a reload or a lost connection loses nothing."""

import json

from django import forms
from django.http import QueryDict

from auction_core.text import storable
from experiments.models import FormDraft, Participant
from experiments.sessions.steps import Step
from experiments.studies.questions import LONGEST_ANSWER

_LONGEST_VALUE = 2 * LONGEST_ANSWER
"""The limit on a draft is above that on an answer, so that a person can shorten a long text."""


def save_draft(participant: Participant, step: Step, form: forms.Form, sent: QueryDict) -> None:
    """Keep what was sent for the form's own fields, whether or not it is valid."""
    values: dict[str, str | list[str]] = {}
    for field in form:
        given = [storable(each[:_LONGEST_VALUE]) for each in sent.getlist(field.html_name) if each]
        if given and isinstance(field.field, forms.MultipleChoiceField):
            values[field.name] = [each for each in given if field.field.valid_value(each)]
        elif given:
            values[field.name] = given[-1]
    if values:
        FormDraft.objects.update_or_create(
            participant=participant, stage=step.name, defaults={"body": json.dumps(values)}
        )
    else:
        forget_draft(participant, step)


def read_draft(participant: Participant, step: Step) -> dict[str, str | list[str]]:
    """Return the saved values of a step's form, keyed by the names of its fields."""
    draft = participant.drafts.filter(stage=step.name).first()
    return dict(json.loads(draft.body)) if draft else {}


def forget_draft(participant: Participant, step: Step) -> None:
    participant.drafts.filter(stage=step.name).delete()
