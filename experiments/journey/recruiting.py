"""Prolific and SONA: the ids that they send, and the links that tell them who has finished."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from experiments.studies.schema import Recruiting

_PROLIFIC = "https://app.prolific.com/submissions/complete"
_ID = re.compile(r"[A-Za-z0-9_-]{1,100}")


class Identity(NamedTuple):
    identifier: str = ""
    submission: str = ""
    """Prolific's. Unlike the identifier, which every study of theirs is told, it is private."""


class Completion(NamedTuple):
    service: str
    url: str
    code: str | None


def query_template(rules: Recruiting) -> str:
    """What to put after the join link on the service's site."""
    return {
        "prolific": "?PROLIFIC_PID={{%PROLIFIC_PID%}}&STUDY_ID={{%STUDY_ID%}}"
        "&SESSION_ID={{%SESSION_ID%}}",
        "sona": "?id=%SURVEY_CODE%",
    }.get(rules.service, "")


def identity(rules: Recruiting, given: Mapping[str, object]) -> Identity:
    """Empty where the link has no id, or a placeholder that was never filled in."""

    def first(*names: str) -> str:
        values = (str(given.get(name, "")).strip() for name in names)
        return next((value for value in values if _ID.fullmatch(value)), "")

    if rules.service == "prolific":
        return Identity(first("PROLIFIC_PID", "id"), first("SESSION_ID"))
    return Identity(first("id", "survey_code") if rules.service == "sona" else "")


def completion(rules: Recruiting, identifier: str, released: bool) -> Completion | None:
    if code := (released and rules.release_code) or rules.completion_code:
        return Completion("Prolific", f"{_PROLIFIC}?{urlencode({'cc': code})}", code)
    if not (rules.credit_url and identifier):
        return None
    url = urlsplit(rules.credit_url)
    query = urlencode({**dict(parse_qsl(url.query)), "survey_code": identifier})
    return Completion("SONA", url._replace(query=query).geturl(), None)
