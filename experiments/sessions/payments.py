"""Who is owed what. This is the only place where recruiting ids meet anything else."""

import csv
import io
from decimal import Decimal
from typing import NamedTuple

from experiments.models import Recruit, Session
from experiments.records.rows import csv_field
from experiments.sessions import store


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


def payments(session: Session) -> list[Payment]:
    """For everyone who has consented, from the trials that are over."""
    state, outcomes = store.current(session), store.progress(session).outcomes
    codes = dict(session.participants.values_list("number", "code"))
    ids = dict(
        Recruit.objects.filter(session=session).values_list("participant__number", "identifier")
    )
    purse = state.opened.purse
    return [
        Payment(
            participant=number,
            code=codes[number].upper(),
            desk=person.desk,
            recruiting_id=ids.get(number),
            status=person.standing,
            reason=person.released,
            fee=(fee := state.fee(person)),
            bonus=(bonus := state.bonus(person, outcomes)),
            pay=fee + bonus,
            currency=purse.currency,
        )
        for number, person in state.people.items()
        if person.actor == "human" or person.consented
    ]


def payments_csv(owed: list[Payment]) -> bytes:
    """With a byte order mark, by which Excel knows UTF-8."""
    writer = csv.writer(text := io.StringIO())
    writer.writerow(Payment._fields)
    writer.writerows(map(csv_field, payment) for payment in owed)
    return text.getvalue().encode("utf-8-sig")


def bonus_list(owed: list[Payment]) -> str:
    """Prolific's bulk bonuses: no header, no currency sign, and nobody with nothing to get."""
    return "".join(
        f"{p.recruiting_id},{p.bonus:.2f}\n" for p in owed if p.recruiting_id and p.bonus
    )
