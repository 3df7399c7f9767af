import shutil
from functools import cache
from pathlib import Path

import pytest

VERSIONS = sorted(path.parent for path in Path(__file__).parent.glob("*/study.toml"))


@pytest.fixture(params=VERSIONS, ids=lambda path: path.name)
def version(request):
    """The folder that holds what one release gave."""
    return request.param


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    """Unpacks a release's archive, once. Tests must not change what is in it."""

    @cache
    def unpack(version, name):
        folder = tmp_path_factory.mktemp(name)
        shutil.unpack_archive(version / f"{name}.tar.xz", folder, filter="data")
        return folder

    return unpack
