from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.db.models import F

from experiments.console import accounts
from experiments.models import FailedSignIn, Invitation
from tests.visitors import PASSWORD

pytestmark = pytest.mark.django_db
ACCOUNT = {"username": "ada", "password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture(autouse=True)
def quick_hashes(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


def sign_in(client, password):
    return client.post("/console/sign-in/", {"username": "ada", "password": password})


def test_the_first_link_works_once_and_opening_it_does_not_use_it_up(client):
    link, earlier = accounts.invite(), accounts.invite()
    assert client.get(link).status_code == 200
    assert client.post(link, ACCOUNT).url == "/console/"
    for used in (link, earlier):
        assert client.post(used, ACCOUNT | {"username": "eve"}).status_code == 404
    assert [user.username for user in User.objects.all()] == ["ada"]
    assert accounts.has_accounts()


def test_a_link_expires(client):
    link = accounts.invite()
    Invitation.objects.update(expires_at=F("expires_at") - accounts.LINK_LIFE)
    assert client.post(link, ACCOUNT).status_code == 404


def test_after_five_wrong_passwords_even_the_right_one_must_wait(client):
    User.objects.create_user("ada", password=PASSWORD)
    for _ in range(5):
        assert "correct username" in sign_in(client, "guess").text
    assert "Too many wrong passwords" in sign_in(client, PASSWORD).text
    FailedSignIn.objects.update(at=F("at") - timedelta(minutes=5))
    assert sign_in(client, PASSWORD).url == "/console/"


def test_a_new_link_resets_a_forgotten_password(client):
    User.objects.create_user("ada", password="forgotten")
    client.post(accounts.invite(), ACCOUNT)
    assert User.objects.get().check_password(PASSWORD)
