"""The error that stands for a user's mistake."""


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the thing, place and way out."""
