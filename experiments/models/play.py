"""Sessions and trials. The two event tables are the record; the rest locates or derives from it."""

from django.db import models

from experiments.models.tokens import new_code, new_token


class Session(models.Model):
    code = models.CharField(max_length=16, unique=True, default=new_code)
    title = models.CharField(max_length=200)
    demo = models.BooleanField(default=False)
    opened_at = models.DateTimeField()


class Team(models.Model):
    session = models.ForeignKey(Session, models.PROTECT, related_name="teams")
    number = models.PositiveIntegerField()
    token = models.CharField(max_length=32, unique=True, default=new_token)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["session", "number"], name="one_team")]


class Participant(models.Model):
    team = models.ForeignKey(Team, models.PROTECT, related_name="participants")
    seat = models.PositiveIntegerField()
    token = models.CharField(max_length=32, unique=True, default=new_token)

    class Meta:
        ordering = ["seat"]
        constraints = [models.UniqueConstraint(fields=["team", "seat"], name="one_person_a_seat")]


class Trial(models.Model):
    """Where a trial's log stands. An append must name the `seq` that it follows."""

    team = models.ForeignKey(Team, models.PROTECT, related_name="trials")
    serial = models.PositiveIntegerField()
    number = models.PositiveIntegerField()
    seq = models.PositiveIntegerField()
    phase = models.CharField(max_length=16, db_index=True)
    updated_at = models.DateTimeField()
    due_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["team", "number"], name="one_trial")]

    @property
    def is_over(self) -> bool:
        return self.phase == "over"


class StoredEvent(models.Model):
    seq = models.PositiveIntegerField()
    at = models.DateTimeField()
    format = models.PositiveSmallIntegerField()
    # Text, because a JSON column would pass the amounts through binary floats.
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
