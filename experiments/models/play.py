"""Sessions, teams and trials. The two event tables are the record, and the rest indexes them."""

from django.db import models

from experiments.models.fields import LabelField
from experiments.models.tokens import new_code, new_token


class Session(models.Model):
    code = models.CharField(max_length=16, unique=True, default=new_code)
    title = LabelField(max_length=200)
    purpose = models.CharField(max_length=16)
    token = models.CharField(max_length=32, unique=True, default=new_token)
    """The secret part of the link by which anyone can join."""
    opened_at = models.DateTimeField()
    gathering = models.BooleanField(default=False, db_index=True)
    """Whether any participant is still preparing or waiting for a team."""

    @property
    def demo(self) -> bool:
        return self.purpose == "demo"


class Team(models.Model):
    session = models.ForeignKey(Session, models.PROTECT, related_name="teams")
    number = models.PositiveIntegerField()
    token = models.CharField(max_length=32, unique=True, default=new_token)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["session", "number"], name="one_team")]

    def current_trial(self) -> "Trial":
        """Return the team's first trial that is not over, or else its last trial."""
        return self.trials.exclude(phase="over").first() or self.trials.latest("number")


class Trial(models.Model):
    """A trial, and how far its log has got. An append must name the `seq` that it follows."""

    team = models.ForeignKey(Team, models.PROTECT, null=True, related_name="trials")
    """It is None for a participant's guided practice."""
    after = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    """The team's previous trial, for as long as that is not over."""
    serial = models.PositiveIntegerField()
    number = models.PositiveIntegerField()
    seq = models.PositiveIntegerField()
    phase = models.CharField(max_length=16, db_index=True)
    updated_at = models.DateTimeField()
    due_at = models.DateTimeField(null=True)
    outcome = models.TextField(blank=True)
    fallbacks = models.PositiveIntegerField(db_default=0)
    """How often an agent has failed in this trial."""
    model_moves = models.PositiveIntegerField(db_default=0)
    """How many moves and answers a language model has made in this trial."""
    agent_server = models.CharField(max_length=16, db_default="")
    """The server that has leased the turns of this trial's slow agents."""

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["team", "number"], name="one_trial")]
        indexes = [models.Index(fields=["after", "due_at"], name="due_trials")]

    @property
    def is_over(self) -> bool:
        return self.phase == "over"


class StoredEvent(models.Model):
    seq = models.PositiveIntegerField()
    at = models.DateTimeField()
    format = models.PositiveSmallIntegerField()
    # The body is text, because a JSON column would pass the amounts through binary floats.
    body = models.TextField()

    class Meta:
        abstract = True


class TrialEvent(StoredEvent):
    trial = models.ForeignKey(Trial, models.PROTECT, related_name="events", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["trial", "seq"], name="one_trial_event")]


class SessionEvent(StoredEvent):
    session = models.ForeignKey(Session, models.PROTECT, related_name="events", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["session", "seq"], name="one_session_event")]


class Server(models.Model):
    """A web process, and when it last showed that it runs."""

    name = models.CharField(max_length=16, primary_key=True)
    seen_at = models.DateTimeField()
