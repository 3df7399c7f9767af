"""Reading the default routes from this computer's routing table. No packet is sent."""

import ctypes
import socket
import struct
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

_WINDOWS_ROW = struct.Struct("<14I")
"""MIB_IPFORWARDROW: the destination, its mask, and twelve more numbers."""
_WINDOWS_INTERFACE, _WINDOWS_METRIC = 4, 9


def default_route_interfaces() -> list[int]:
    """Return the index of each interface that has an IPv4 default route, the preferred one first.

    The list is empty if there is no such route, or if the table cannot be read.
    """
    with suppress(OSError, ValueError, subprocess.SubprocessError):
        if sys.platform == "win32":
            size = ctypes.c_ulong(2**20)
            table = ctypes.create_string_buffer(size.value)
            failed = ctypes.windll.iphlpapi.GetIpForwardTable(table, ctypes.byref(size), False)
            return [] if failed else parse_windows_table(table.raw)
        if sys.platform == "linux":
            names = parse_linux_table(Path("/proc/net/route").read_text(encoding="utf-8"))
        else:
            command = ["/usr/sbin/netstat", "-rn", "-f", "inet"]
            names = parse_netstat(subprocess.check_output(command, encoding="utf-8", timeout=5))
        indexes = {name: index for index, name in socket.if_nameindex()}
        return [indexes[name] for name in names if name in indexes]
    return []


def parse_windows_table(table: bytes) -> list[int]:
    """Return the default routes' interfaces. The table is a 4-byte count, then that many rows."""
    count = int.from_bytes(table[:4], "little")
    rows = _WINDOWS_ROW.iter_unpack(table[4 : 4 + count * _WINDOWS_ROW.size])
    defaults = [row for row in rows if row[:2] == (0, 0)]
    return [row[_WINDOWS_INTERFACE] for row in sorted(defaults, key=lambda r: r[_WINDOWS_METRIC])]


def parse_linux_table(table: str) -> list[str]:
    defaults = [
        (int(metric), interface)
        for interface, _, _, _, _, _, metric, mask, *_ in map(str.split, table.splitlines()[1:])
        if int(mask, 16) == 0
    ]
    return [interface for _, interface in sorted(defaults)]


def parse_netstat(table: str) -> list[str]:
    """Return the default routes' interfaces from macOS's table, which has the best route first.

    Its columns are the destination, gateway, flags and interface.
    """
    rows = map(str.split, table.splitlines())
    return [row[3] for row in rows if len(row) > 3 and row[0] == "default"]
