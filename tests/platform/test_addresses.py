"""Which of a laptop's addresses goes into the links."""

import struct
from ipaddress import IPv4Address
from itertools import permutations

import pytest

from bidboard import routes
from bidboard.addresses import Adapter, best_first, network_addresses


def adapter(address, *names, **facts):
    return Adapter(IPv4Address(address), *names, **facts)


LOOPBACK = adapter("127.0.0.1", "lo")
WSL = adapter("172.20.0.1", "vEthernet (WSL)", "Hyper-V Virtual Ethernet Adapter")
VIRTUALBOX = adapter("192.168.56.1", "Ethernet 2", "VirtualBox Host-Only Ethernet Adapter")
DOCKER = adapter("172.17.0.1", "docker0")
VPNS = [
    adapter("10.8.0.2", "Ethernet 3", "Cisco AnyConnect Secure Mobility Client", route=0),
    adapter("10.8.0.2", "Ethernet 3", "PANGP Virtual Ethernet Adapter", route=0),
    adapter("10.8.0.2", "LAN-Verbindung", "TAP-Windows Adapter V9", route=0),
    adapter("10.8.0.2", "utun4", route=0),
    adapter("10.8.0.2", "campus", route=0, has_hardware_address=False),
]


def best(*adapters):
    """The system lists adapters in no useful order, so every order must give the same answer."""
    [first] = {best_first(order)[0] for order in permutations([LOOPBACK, *adapters])}
    return first


def test_of_two_real_adapters_the_one_with_the_default_route_is_chosen():
    wifi = adapter("192.168.1.7", "Wi-Fi", "Intel(R) Wi-Fi 6 AX201", route=0)
    for route in (None, 1):
        assert best(adapter("10.0.0.5", "Ethernet", route=route), wifi, WSL) == "192.168.1.7"


@pytest.mark.parametrize("vpn", VPNS, ids=lambda vpn: vpn.description or vpn.name)
@pytest.mark.parametrize("route", [1, None])
def test_a_vpn_that_has_taken_the_default_route_is_passed_over(vpn, route):
    assert best(vpn, VIRTUALBOX, adapter("192.168.1.7", "en0", route=route)) == "192.168.1.7"


@pytest.mark.parametrize("address", ["192.168.1.7", "169.254.3.4"])
def test_a_lab_without_any_default_route_gets_the_real_adapter(address):
    assert best(WSL, VIRTUALBOX, DOCKER, adapter(address, "Ethernet")) == address


def test_a_virtual_switch_that_carries_the_lan_is_chosen_and_unused_ports_are_left_out():
    switch = adapter("192.168.1.7", "vEthernet (External)", WSL.description, route=1)
    unused = adapter("169.254.3.4", "Ethernet")
    found = best_first([LOOPBACK, VPNS[0], WSL, unused, switch])
    assert found == ["192.168.1.7", "172.20.0.1", "10.8.0.2", "127.0.0.1"]


def test_this_computers_own_adapters_can_be_read():
    assert IPv4Address(network_addresses()[-1]).is_loopback


def test_default_routes_are_read_from_the_table_of_each_system():
    linux = """Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT
        wlan0 00000000 0101A8C0 0003 0 0 600 00000000 0 0 0
        tun0 00000000 0100080A 0003 0 0 0 00000080 0 0 0
        eth0 00000000 0100000A 0003 0 0 100 00000000 0 0 0"""
    assert routes.parse_linux_table(linux) == ["eth0", "wlan0"]

    mac = """Routing tables

        Internet:
        Destination  Gateway      Flags   Netif Expire
        default      link#22      UCSg    utun4
        default      192.168.1.1  UGScIg  en0
        127          127.0.0.1    UCS     lo0"""
    assert routes.parse_netstat(mac) == ["utun4", "en0"]

    def row(mask, interface, metric):
        return struct.pack("<14I", 0, mask, 0, 0, interface, 4, 3, 0, 0, metric, 0, 0, 0, 0)

    windows = struct.pack("<I", 3) + row(0, 12, 50) + row(0x80, 9, 1) + row(0, 7, 25) + bytes(99)
    assert routes.parse_windows_table(windows) == [7, 12]
