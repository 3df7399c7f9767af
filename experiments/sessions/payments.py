"""Who is owed what. This is the only place where recruiting ids meet anything else."""

import csv
import io
import re
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from experiments.models import Recruit, Session
from experiments.sessions import store
from experiments.sessions.repeats import earlier_sessions
from experiments.spreadsheets import csv_field

PROLIFIC_ID = re.compile(r"[0-9a-f]{24}")
_CENT = Decimal("0.01")


class Payment(NamedTuple):
    participant: int
    code: str
    desk: str | None
    recruiting_id: str | None
    status: str
    reason: str | None
    fee: Decimal
    bonus: Decimal
    pay: Decimal
    currency: str
    earlier_session: str | None
    """The code of another session of this study that the same recruiting id had joined."""
    same_browser_as: int | None
    """The participant who had used the same browser before."""

    @property
    def listed_bonus(self) -> Decimal:
        """The amount in Prolific's bonus list, in whole cents.

        A person with 0 is left out of it.
        """
        return self.bonus.quantize(_CENT, ROUND_HALF_UP) if self.recruiting_id else Decimal()


def payments(session: Session) -> list[Payment]:
    """Return what is owed to each person who has consented, counting the trials that are over."""
    state, outcomes = store.current(session), store.progress(session).outcomes
    rows = {participant.number: participant for participant in session.participants.all()}
    ids = dict(
        Recruit.objects.filter(session=session).values_list("participant__number", "identifier")
    )
    purse, earlier = state.opened.purse, earlier_sessions(session)
    return [
        Payment(
            participant=number,
            code=rows[number].code.upper(),
            desk=person.desk,
            recruiting_id=ids.get(number),
            status=person.final_status,
            reason=person.released,
            fee=(fee := state.fee(person)),
            bonus=(bonus := state.bonus(person, outcomes)),
            pay=fee + bonus,
            currency=purse.currency,
            earlier_session=earlier.get(number),
            same_browser_as=rows[number].follows,
        )
        for number, person in state.people.items()
        if person.actor == "human" or person.consented
    ]


def payments_csv(owed: list[Payment]) -> bytes:
    """Return the payments as CSV, with a byte order mark so that Excel reads it as UTF-8."""
    writer = csv.writer(text := io.StringIO())
    writer.writerow(Payment._fields)
    writer.writerows(map(csv_field, payment) for payment in owed)
    return text.getvalue().encode("utf-8-sig")


def bonus_list(owed: list[Payment]) -> str:
    """Return the list for Prolific's bulk bonuses.

    It has no header and no currency sign, and leaves out people who have no bonus.
    """
    return "".join(
        f"{payment.recruiting_id.lower()},{payment.listed_bonus}\n"
        for payment in owed
        if payment.recruiting_id and payment.listed_bonus
    )


def bonus_list_warnings(session: Session, owed: list[Payment]) -> list[str]:
    """Return warnings about paying through Prolific, above all about people left off the list."""
    people, found = store.current(session).people, store.frozen_study(session).currency_warnings()
    for payment in owed:
        found += _warnings_about(payment, has_code=people[payment.participant].finished)
    return found


def _warnings_about(payment: Payment, has_code: bool) -> Iterator[str]:
    who = f"Participant {payment.participant} ({payment.recruiting_id or 'code ' + payment.code})"
    left_out = f"{who} is owed {payment.pay} {payment.currency}, and is not in the list."
    no_code = (
        "They have not reached the completion code, and Prolific pays no fee for a submission "
        "that is returned or timed out."
    )
    if payment.listed_bonus:
        if not PROLIFIC_ID.fullmatch((payment.recruiting_id or "").lower()):
            yield f"{who} has an ID of the wrong form, so Prolific may refuse the whole list."
        if payment.fee and not has_code:
            yield f"{who} is in the list with their bonus alone. {no_code}"
    elif payment.pay and not payment.recruiting_id:
        yield f"{left_out} They have no Prolific ID here, so pay them in another way."
    elif payment.pay and not has_code:
        yield f"{left_out} {no_code}"
    elif payment.pay:
        yield f"{left_out} They have no bonus. Prolific pays the fee when you approve them."
