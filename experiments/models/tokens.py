"""The random names by which stored things are found."""

import secrets


def new_token() -> str:
    """Return 128 random bits as letters and digits, so that no chat app cuts the link short."""
    return secrets.token_hex(16)


def new_code() -> str:
    """Return a code that is short enough to type, and has no characters that look alike.

    A code gives access to nothing.
    """
    return "".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(8))
