"""Finding out whether a folder is on a network drive."""

import ctypes
import sys
from pathlib import Path

import psutil

_WINDOWS_REMOTE_DRIVE = 4
_NETWORK_FILE_SYSTEMS = {
    *("nfs", "nfs4", "cifs", "smb3", "smbfs", "afpfs", "afs", "webdav", "davfs"),
    *("ceph", "lustre", "gpfs", "fuse.sshfs", "fuse.glusterfs", "fuse.rclone", "fuse.gvfsd-fuse"),
}


def is_on_network_drive(folder: Path) -> bool:
    """Whether a folder is on a network drive. Its path must be absolute and fully resolved."""
    if sys.platform == "win32":
        # The anchor is a drive, such as H:\, or a share, such as \\server\home\.
        kind: int = ctypes.windll.kernel32.GetDriveTypeW(folder.anchor)
        return kind == _WINDOWS_REMOTE_DRIVE
    try:
        # Where two file systems are mounted at one place, the later one hides the earlier one.
        kinds = {Path(each.mountpoint): each.fstype for each in psutil.disk_partitions(all=True)}
    except OSError:
        return False
    nearest = next((place for place in (folder, *folder.parents) if place in kinds), folder)
    return kinds.get(nearest) in _NETWORK_FILE_SYSTEMS
