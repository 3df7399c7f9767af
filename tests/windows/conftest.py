"""`make test-windows` runs this folder, with the Windows build under Wine as the command."""

import subprocess
from pathlib import Path

import pytest

from tests.browser.conftest import browser, person  # noqa: F401
from tests.servers import BIDBOARD


@pytest.fixture(scope="session")
def windows():
    """Runs `python` or `wine` from beside the Windows build, and returns what it printed."""

    def run(program, *arguments):
        command = [Path(BIDBOARD).with_name(program), *map(str, arguments)]
        return subprocess.check_output(command, encoding="utf-8", timeout=120).strip()

    return run


@pytest.fixture(scope="session", autouse=True)
def _is_the_windows_build(windows):
    assert windows("python", "-c", "import sys; print(sys.platform)") == "win32"
