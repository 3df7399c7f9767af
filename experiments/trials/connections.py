"""The name under which the log knows one socket."""

import secrets
from typing import NamedTuple, Self


class Connection(NamedTuple):
    server: str
    """So that the sockets of a killed process can be marked as gone."""
    tab: str
    """So that a page that reconnects can be told from a second one."""
    nonce: str

    @classmethod
    def new(cls, server: str, tab: str) -> Self:
        return cls(server, tab, secrets.token_hex(4))

    @classmethod
    def parse(cls, name: str) -> Self:
        return cls(*name.split("."))

    def __str__(self) -> str:
        return ".".join(self)
