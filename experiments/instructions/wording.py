"""What things are called on a participant's pages, in their language."""

import re
from decimal import Decimal
from typing import NamedTuple

from auction_core.structures import Structure
from experiments.instructions.language import gettext as _
from experiments.instructions.language import localised
from experiments.studies.pay import SessionPay
from experiments.studies.study import Study


class CountingWords(NamedTuple):
    axis: str
    total: str
    heading: str


def counting_words(unit: str) -> CountingWords:
    """Return the words for what a trial counts. `unit` is that of the trial's timing."""
    return {
        "round": CountingWords(_("Round"), _("Rounds"), _("Round by round")),
        "bid": CountingWords(_("Bids"), _("Bids"), _("Bid by bid")),
    }[unit]


def public_title(study: Study) -> str:
    """Return the title for participants. The study's own title would often reveal its question."""
    return study.file.public_title or _("A study of team decisions")


def player_name(structure: Structure, seat: int) -> str:
    """Return what participants call a seat."""
    return _("Coordinator") if seat == structure.coordinator else _("Player %d") % seat


def seat_name(structure: Structure, seat: int) -> str:
    """Return what the experimenter's pages call a seat. Its number is the player's."""
    return "Coordinator" if seat == structure.coordinator else f"Seat {seat}"


def line_name(name: str) -> str:
    """Translate a default name such as "Task 3", which the log has in English. Keep other names."""
    if found := re.fullmatch(r"(Task|Asset) ([0-9]+)", name):
        return (_("Task %s") if found[1] == "Task" else _("Asset %s")) % found[2]
    return name


def number(amount: Decimal | float) -> str:
    return localised(int(amount) if amount == int(amount) else amount)


def money(purse: SessionPay, amount: Decimal) -> str:
    figure = localised(purse.written(amount))
    if purse.currency in ("$", "£", "€", "¥"):
        # Translators: an amount of money with a sign, such as €5.00.
        return _("%(sign)s%(amount)s") % {"sign": purse.currency, "amount": figure}
    return f"{figure}\u00a0{purse.currency}"
