"""Keeping links and personal data out of the server's log, whichever library writes the line."""

import logging
import re

_PRIVATE = {
    r"\b[0-9a-f]{32}\b": "<token>",
    r"\?[\w%.+-]+=\S*": "?<query>",  # Where recruiting platforms put their ids.
    r"(?<![\w.])\d{1,3}(\.\d{1,3}){3}(?![\w.])": "<address>",
    r"(?<![\w:])(?=[0-9a-f:]*(::|(:[0-9a-f]+){7}))[0-9a-f:]{3,}": "<address>",
    r"(?<=://)[^/@\s]+@": "<password>@",
    r"(?m)^(DETAIL|CONTEXT|LINE \d+):.*": r"\1: <row>",  # PostgreSQL quotes what it refuses.
}


class DiscreetFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for pattern, stand_in in _PRIVATE.items():
            text = re.sub(pattern, stand_in, text)
        return text
