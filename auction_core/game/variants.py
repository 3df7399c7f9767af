"""Choosing a trial's parts from its settings. Only this module knows the variants by name."""

from functools import lru_cache

from auction_core.errors import SettingError
from auction_core.game.allocation.one_asset import OneAsset
from auction_core.game.allocation.packages import Packages
from auction_core.game.boards.blackboard import Blackboard
from auction_core.game.boards.network import PointToPoint
from auction_core.game.changes import UNANNOUNCED, ChangeKind
from auction_core.game.parts import Parts, Phase
from auction_core.game.phases.change import ChangePhase
from auction_core.game.phases.probe import ProbePhase
from auction_core.game.phases.review import ReviewPhase
from auction_core.game.setup import Settings
from auction_core.game.timing.continuous import Continuous
from auction_core.game.timing.rounds import Rounds


@lru_cache(maxsize=256)
def parts_for(settings: Settings, changes: frozenset[ChangeKind] = frozenset()) -> Parts:
    """Raises `SettingError` if the settings ask for parts that cannot work together."""
    phases: list[Phase] = []
    if settings.probe_every or settings.opening_probes:
        phases.append(ProbePhase(settings.probe_every, settings.opening_probes))
    if settings.finish == "consensus":
        phases.append(ReviewPhase())
    if changes:
        phases.append(ChangePhase(is_announced=changes != {UNANNOUNCED}))
    if settings.packages and settings.offers_carry == "bid":
        raise SettingError(
            "offers_carry",
            "is bid, but with packages the coordinator must know whether an offer is worth its "
            "price. Use best or both.",
        )
    if settings.timing == "continuous" and settings.network != "blackboard":
        raise SettingError(
            "timing",
            'is continuous, but on a network news travels by rounds. Use network = "blackboard".',
        )
    return Parts(
        timing=Continuous() if settings.timing == "continuous" else Rounds(),
        board=Blackboard() if settings.network == "blackboard" else PointToPoint(settings.network),
        allocation=Packages() if settings.packages else OneAsset(),
        phases=tuple(phases),
    )
