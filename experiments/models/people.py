"""Participants' links, and personal data, which is kept out of the logs to be erasable."""

from django.db import models

from experiments.models.play import Session, Trial
from experiments.models.tokens import new_code, new_token


class Participant(models.Model):
    """A participant's link. Once its holder consents, the session's log knows them by `number`."""

    session = models.ForeignKey(Session, models.PROTECT, related_name="participants")
    token = models.CharField(max_length=32, unique=True, default=new_token)
    code = models.CharField(max_length=16, default=new_code)
    """The code that the participant shows to be paid."""
    number = models.PositiveIntegerField(null=True)
    team = models.PositiveIntegerField(default=0)
    member = models.PositiveIntegerField(default=0)
    """`team` and `member` give the place that a personal link is for."""
    desk = models.CharField(max_length=40, null=True)  # noqa: DJ001
    may_return = models.BooleanField(default=False)
    """Whether the next browser to name this desk or recruiting id gets the link."""
    follows = models.PositiveIntegerField(null=True)
    """The number of the participant who had used the same browser before, if there was one."""
    present_until = models.DateTimeField(null=True, db_index=True)
    practice = models.OneToOneField(Trial, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["session", "number"], name="one_participant"),
            models.UniqueConstraint(fields=["session", "desk"], name="one_person_a_desk"),
        ]


class Recruit(models.Model):
    session = models.ForeignKey(Session, models.PROTECT, related_name="+", db_index=False)
    participant = models.OneToOneField(Participant, models.CASCADE)
    identifier = models.CharField(max_length=100)
    submission = models.CharField(max_length=100, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["session", "identifier"], name="one_recruit")
        ]


class ChatText(models.Model):
    trial = models.ForeignKey(Trial, models.PROTECT, related_name="+")
    seq = models.PositiveIntegerField()
    seat = models.PositiveIntegerField()
    text = models.TextField()


class StoredCall(models.Model):
    """A call to a model: its texts, which may quote the chat, and what the monitor adds up."""

    trial = models.ForeignKey(Trial, models.PROTECT, related_name="calls")
    seq = models.PositiveIntegerField()
    is_ok = models.BooleanField()
    tokens = models.PositiveIntegerField()
    seconds = models.FloatField()
    prompt = models.TextField(null=True)  # noqa: DJ001
    reply = models.TextField(null=True)  # noqa: DJ001


class SurveyAnswers(models.Model):
    session = models.ForeignKey(Session, models.PROTECT, related_name="answers")
    seq = models.PositiveIntegerField()
    participant = models.PositiveIntegerField()
    body = models.TextField()


class FormDraft(models.Model):
    """What someone has filled in so far on a survey or a quiz. It is not data, and not exported."""

    participant = models.ForeignKey(Participant, models.CASCADE, "drafts", db_index=False)
    stage = models.CharField(max_length=100)
    body = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "stage"], name="one_draft")]
