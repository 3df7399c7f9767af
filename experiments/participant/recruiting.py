"""Prolific and SONA: the ids that they send, and the links that tell them who has finished."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from experiments.sessions.payments import PROLIFIC_ID
from experiments.studies.schema import Recruiting

_PROLIFIC = "https://app.prolific.com/submissions/complete"
_SENT_ID = re.compile(r"(?!(none|null|undefined)$)[a-z0-9_-]{1,100}", re.IGNORECASE | re.ASCII)
"""The form of an id in a link. Any such id is trusted, except for words that mean "no id"."""
_TYPED_IDS = {"prolific": PROLIFIC_ID, "sona": re.compile(r"[0-9]{2,7}")}


class Identity(NamedTuple):
    identifier: str = ""
    submission: str = ""
    """Prolific's id of the submission. It is private, while every study is told the identifier."""


class Completion(NamedTuple):
    service: str
    url: str
    code: str | None


def query_template(rules: Recruiting) -> str:
    """Return the query string to put after the join link on the service's site."""
    return {
        "prolific": "?PROLIFIC_PID={{%PROLIFIC_PID%}}&STUDY_ID={{%STUDY_ID%}}"
        "&SESSION_ID={{%SESSION_ID%}}",
        "sona": "?id=%SURVEY_CODE%",
    }.get(rules.service, "")


def identity(rules: Recruiting, query: Mapping[str, object], typed: str) -> Identity:
    """Return the recruiting id from the link, or else the typed one, in lower case.

    It is empty where the link's placeholder was never filled in and no well-formed id was typed.
    """
    if rules.service == "none":
        return Identity()

    def sent(*names: str) -> str:
        values = (str(query.get(name, "")).strip() for name in names)
        return next((value for value in values if _SENT_ID.fullmatch(value)), "")

    # Prolific also shows people their id as a mail address, and some copy that.
    typed = typed.strip().lower().removesuffix("@email.prolific.com")
    typed = typed if _TYPED_IDS[rules.service].fullmatch(typed) else ""
    if rules.service == "prolific":
        return Identity(sent("PROLIFIC_PID", "id").lower() or typed, sent("SESSION_ID"))
    return Identity(sent("id", "survey_code").lower() or typed)


def completion(rules: Recruiting, identifier: str, released: bool) -> Completion | None:
    if code := (released and rules.release_code) or rules.completion_code:
        return Completion("Prolific", f"{_PROLIFIC}?{urlencode({'cc': code})}", code)
    if not (rules.credit_url and identifier):
        return None
    url = urlsplit(rules.credit_url)
    query = urlencode({**dict(parse_qsl(url.query)), "survey_code": identifier})
    return Completion("SONA", url._replace(query=query).geturl(), None)
