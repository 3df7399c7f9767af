"""The tables that protect the experimenters' accounts."""

from django.db import models


class Invitation(models.Model):
    """A one-time link with which an account is made, or gets a new password."""

    digest = models.CharField(max_length=64, primary_key=True)
    expires_at = models.DateTimeField()


class FailedSignIn(models.Model):
    # The name is stored as a digest, because people sometimes type their password into its field.
    name_digest = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField()
