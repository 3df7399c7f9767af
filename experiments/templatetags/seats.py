"""A seat's colour, for templates."""

from django import template

register = template.Library()
HUES = 8


@register.filter
def hue(seat: int) -> int:
    """Which of the stylesheet's colours a seat gets. The board's `hue` agrees with it."""
    return (seat - 1) % HUES + 1
