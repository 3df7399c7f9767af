"""Experimenters' accounts: one-time links, and a sign-in that cannot be guessed at speed."""

import hashlib
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.views.decorators.cache import never_cache

from experiments.models import FailedSignIn, Invitation
from experiments.models.tokens import new_token

LINK_LIFE = timedelta(days=1)
MOST_FAILURES = 5
LOCKOUT_MINUTES = 5


def invite() -> str:
    """Create a one-time link, and return its path. Only its digest is stored."""
    token = new_token()
    Invitation.objects.create(digest=_digest(token), expires_at=timezone.now() + LINK_LIFE)
    return reverse("welcome", args=[token])


def has_accounts() -> bool:
    return User.objects.exists()


class SignInForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        now = timezone.now()
        lockout = timedelta(minutes=LOCKOUT_MINUTES)
        # Failures with a future time were counted before the clock was set back.
        FailedSignIn.objects.exclude(at__range=(now - lockout, now + lockout)).delete()
        name = _name_digest(self.cleaned_data.get("username", ""))
        failures = FailedSignIn.objects.filter(name_digest=name)
        # Counted before the password is checked, so that guesses sent together cannot slip by.
        attempt = FailedSignIn.objects.create(name_digest=name, at=now)
        if failures.count() > MOST_FAILURES:
            attempt.delete()
            raise forms.ValidationError(
                f"Too many wrong passwords. Wait {LOCKOUT_MINUTES} minutes, or run "
                "“bidboard account” on the server for a link that sets a new one."
            )
        cleaned = super().clean()
        if self.get_user():
            failures.delete()
        return cleaned


sign_in = LoginView.as_view(template_name="console/sign_in.html", form_class=SignInForm)


@never_cache
def welcome(request: HttpRequest, token: str) -> HttpResponse:
    """Make an account. Given the name of one that exists, set its password."""
    invitation = Invitation.objects.filter(digest=_digest(token), expires_at__gt=timezone.now())
    if not invitation.exists():
        return render(request, "console/welcome.html", status=404)
    known = User.objects.filter(username=request.POST.get("username", "").replace("\0", "")).first()
    form: BaseUserCreationForm[User] = BaseUserCreationForm(request.POST or None, instance=known)
    if form.is_valid():
        with transaction.atomic():
            if invitation.delete()[0]:
                if not User.objects.exists():
                    # Each start of the server so far has printed a link.
                    Invitation.objects.all().delete()
                login(request, user := form.save())
                FailedSignIn.objects.filter(name_digest=_name_digest(user.username)).delete()
        return redirect("console")
    return render(request, "console/welcome.html", {"form": form})


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _name_digest(name: str) -> str:
    return salted_hmac("sign-in", name, algorithm="sha256").hexdigest()
