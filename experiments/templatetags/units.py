"""Numbers as people read them, for templates."""

from django import template

from auction_core.delays import duration

register = template.Library()
register.filter(duration)
