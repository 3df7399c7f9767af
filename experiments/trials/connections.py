"""The name under which the log knows one socket."""

import secrets
from typing import NamedTuple, Self


class Connection(NamedTuple):
    server: str
    """The server's name, by which the sockets of a killed process can be marked as gone."""
    tab: str
    """The browser tab's id, which tells a page that reconnects from a second page."""
    nonce: str

    @classmethod
    def new(cls, server: str, tab: str) -> Self:
        return cls(server, tab, secrets.token_hex(4))

    @classmethod
    def parse(cls, name: str) -> Self:
        return cls(*name.split("."))

    def __str__(self) -> str:
        return ".".join(self)
