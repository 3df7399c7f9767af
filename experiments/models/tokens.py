"""The random names by which stored things are found."""

import secrets


def new_token() -> str:
    """128 random bits, in letters and digits alone so that no chat app cuts the link short."""
    return secrets.token_hex(16)


def new_code() -> str:
    """Short enough to type, and without characters that look alike. It grants nothing."""
    return "".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(8))
