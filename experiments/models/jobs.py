"""Jobs and their parts."""

from pathlib import Path

from django.conf import settings
from django.db import models

from experiments.models.fields import LabelField, MessageField
from experiments.models.play import Session
from experiments.models.tokens import new_token


class Job(models.Model):
    class Status(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    token = models.CharField(max_length=32, unique=True, default=new_token)
    title = LabelField(max_length=300)
    work = models.TextField()
    kind = models.CharField(max_length=20)
    session = models.ForeignKey(Session, models.PROTECT, null=True, related_name="jobs")
    """The session whose data the job's files hold."""
    demo = models.BooleanField(default=False)
    status = models.CharField(max_length=16, choices=Status, default=Status.RUNNING, db_index=True)
    error = MessageField(blank=True)
    files = models.JSONField(default=list)
    created_at = models.DateTimeField(auto_now_add=True)

    @property
    def folder(self) -> Path:
        """The folder of the job's files, on the storage that servers and workers share."""
        return Path(settings.BIDBOARD_DATA, "jobs", self.token)

    @property
    def lacks_files(self) -> bool:
        """Whether the job's folder is missing, as after a restore: backups hold no files."""
        return not self.folder.is_dir()

    @property
    def is_running(self) -> bool:
        return self.status == self.Status.RUNNING


class Part(models.Model):
    """One step of a job. A last part, which finishes the job, is added once the others are done."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="parts", db_index=False)
    index = models.PositiveIntegerField()
    result = models.BinaryField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    leased_until = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "index"], name="one_part")]
