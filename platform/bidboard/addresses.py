"""Choosing which of this computer's addresses participants are most likely to reach."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from ipaddress import IPv4Address

import ifaddr
import psutil

from bidboard.routes import default_route_interfaces

# Each pattern has the beginnings of Unix names, and then words from the descriptions on Windows.
_VPN = re.compile(
    r"^(u?tun|tap|wg|ppp|ipsec|cscotun|gpd|zt|feth|ham)"
    r"|vpn|tunnel|wireguard|wintun|tap-win|anyconnect|cisco secure|pangp|globalprotect|fortinet"
    r"|juniper|pulse secure|ivanti|check point|sonicwall|zscaler|nordlynx|tailscale|zerotier"
    r"|hamachi|cloudflare",
    re.IGNORECASE,
)
_VIRTUAL = re.compile(
    r"^(docker|br-|veth|virbr|vboxnet|vmnet|vnic|lx[cd]br|podman|cni|bridge1\d\d)"
    r"|virtual|vmware|vethernet|\bwsl\b|loopback|bluetooth",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Adapter:
    """One IPv4 address of a network adapter that is connected."""

    address: IPv4Address
    name: str
    description: str = ""
    route: int | None = None
    """The rank of its default route among all default routes, from 0, or None if it has none."""
    has_hardware_address: bool = True


class _Kind(IntEnum):
    """What an adapter leads to. Participants are more likely to be behind an earlier kind."""

    LAN = auto()
    BRIDGED_LAN = auto()
    """A virtual switch that has taken over the real adapter, as Hyper-V's can."""
    SELF_ASSIGNED = auto()
    """A network on which nothing hands out addresses, such as a lab with only a switch."""
    VIRTUAL = auto()
    VPN = auto()
    LOOPBACK = auto()


def network_addresses() -> list[str]:
    """Return this computer's IPv4 addresses, with the best one for links first."""
    return best_first(_connected_adapters()) or ["127.0.0.1"]


def best_first(adapters: Iterable[Adapter]) -> list[str]:
    """Rank addresses by kind and only then by route, since a VPN often takes the default route."""
    ranked = sorted(adapters, key=lambda each: (_kind(each), each.route is None, each.route))
    if not ranked or _kind(ranked[0]) != _Kind.SELF_ASSIGNED:
        ranked = [each for each in ranked if not each.address.is_link_local]
    return list(dict.fromkeys(str(each.address) for each in ranked))


def _kind(adapter: Adapter) -> _Kind:
    labels = (adapter.name, adapter.description)
    if adapter.address.is_loopback:
        return _Kind.LOOPBACK
    if not adapter.has_hardware_address or any(map(_VPN.search, labels)):
        return _Kind.VPN
    if any(map(_VIRTUAL.search, labels)):
        return _Kind.VIRTUAL if adapter.route is None else _Kind.BRIDGED_LAN
    return _Kind.SELF_ASSIGNED if adapter.address.is_link_local else _Kind.LAN


def _connected_adapters() -> list[Adapter]:
    routes = default_route_interfaces()
    # Windows goes on listing the address of an adapter whose cable is out.
    disconnected = {name for name, stats in psutil.net_if_stats().items() if not stats.isup}
    tunnels = {
        name
        for name, addresses in psutil.net_if_addrs().items()
        if all(address.family != psutil.AF_LINK for address in addresses)
    }
    return [
        Adapter(
            IPv4Address(ip.ip),
            name=ip.nice_name,
            description=adapter.nice_name,
            route=routes.index(adapter.index) if adapter.index in routes else None,
            has_hardware_address=ip.nice_name not in tunnels,
        )
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if ip.is_IPv4 and ip.nice_name not in disconnected
    ]
