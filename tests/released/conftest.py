import shutil
import tarfile
from functools import cache
from pathlib import Path

import pytest

VERSIONS = sorted(path.parent for path in Path(__file__).parent.glob("*/study.toml"))


def each_kept(archive, ending):
    """Runs a test for each `version`, and each `name` in its archive that has this ending."""
    cases = []
    for version in VERSIONS:
        with tarfile.open(version / f"{archive}.tar.xz") as kept:
            names = [Path(name).name for name in kept.getnames() if name.endswith(ending)]
        assert names, version
        cases += [(version, name.removesuffix(ending)) for name in sorted(names)]
    return pytest.mark.parametrize(("version", "name"), cases, ids=lambda part: Path(part).name)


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
