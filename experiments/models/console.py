"""What experimenters keep in the console: studies that they are writing, and their labs' rooms."""

import msgspec
from django.db import models

from experiments.models.fields import LabelField
from experiments.models.jobs import Job
from experiments.models.play import Session
from experiments.studies.source import Source


class Draft(models.Model):
    """A study that is being written.

    Sessions keep their own copies, so it may change at any time.
    """

    title = LabelField(max_length=200)
    body = models.TextField()
    revision = models.PositiveIntegerField(default=0)
    checking = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    saved_at = models.DateTimeField(auto_now=True)

    @property
    def source(self) -> Source:
        return msgspec.json.decode(self.body, type=Source)


class Room(models.Model):
    name = models.SlugField(max_length=30, unique=True)
    desks = models.JSONField(default=list)
    session = models.ForeignKey(Session, models.SET_NULL, null=True, related_name="rooms")

    class Meta:
        ordering = ["name"]
