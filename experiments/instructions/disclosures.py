"""What the debrief must tell a participant, because the instructions did not."""

from collections.abc import Iterable, Iterator

from auction_core.game.changes import UNANNOUNCED
from experiments.instructions.language import gettext as _
from experiments.studies.treatments import Treatment


def disclosures(treatments: Iterable[Treatment]) -> list[str]:
    return list(dict.fromkeys(sentence for each in treatments for sentence in _disclosures(each)))


def _disclosures(treatment: Treatment) -> Iterator[str]:
    agents, game = treatment.agents, treatment.file.game
    if agents.kind == "model":
        yield _("A language model chose moves for a computer agent.")
    if agents.talk and agents.talk.by == "model":
        yield _("A language model wrote chat messages for a computer agent.")
    if agents.talk and (agents.talk.by == "scripted" or treatment.file.agents.model_seats):
        yield _("A program put chat messages together for a computer agent.")
    if any(change.kind == UNANNOUNCED for change in treatment.file.changes):
        yield _("At some point a computer agent began to play differently. We made it do so.")
    if game.aid == "suggest" and game.advice_accuracy not in (None, 1):
        yield _("Some of the moves that the board suggested were wrong on purpose.")
