"""Which needs and capabilities each seat may see, given what its occupant has seen before."""

from collections import defaultdict

from msgspec.structs import replace

from auction_core.game.setup import Setup
from auction_core.game.stage import stages_of
from auction_core.stories import Profile, Profiles, safe_to_show, still_safe


def with_shown_profiles(setup: Setup, seats: tuple[int, ...], seen: dict[int, set[str]]) -> Setup:
    """Return the trial with the profiles that each seat may see in each stage.

    `seats` are those of the team's members, and `seen` has the assets that each member knows from
    earlier trials. This trial's are added to it.
    """
    if not setup.profiles:
        return setup
    assets = defaultdict(set, {seat: seen[member] for member, seat in enumerate(seats)})
    known: dict[int, set[Profile]] = defaultdict(set)
    shown: list[dict[int, Profiles]] = []
    for stage in stages_of(setup):
        profiles, structure = stage.profiles or setup.profiles, stage.structure
        shown.append({})
        for seat in stage.seats:
            safe = safe_to_show(profiles, structure, seat, assets[seat])
            shown[-1][seat] = own = still_safe(safe, profiles, structure, seat, known[seat])
            known[seat].update(own.tasks, own.assets)
            assets[seat].update(asset.name for asset in own.assets)
    first, *rest = shown
    later = (replace(each, shown_profiles=own) for each, own in zip(setup.later, rest, strict=True))
    return replace(setup, shown_profiles=first, later=tuple(later))
