import json
import os
import signal
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A script's background job ignores Ctrl+C, and so would every server that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The tests start about a thousand processes, and each would compile our sources again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

SHARED = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED.is_dir():
        pytest.skip(f"the outside test data is not at {SHARED}")
    return SHARED


@pytest.fixture(scope="session")
def paper(shared_data):
    return json.loads((shared_data / "paper-example.json").read_text(), parse_float=Decimal)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where everything that tests need has been installed, a skip hides a fault."""
    report = yield
    if report.skipped and os.environ.get("BIDBOARD_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipped, which BIDBOARD_NO_SKIPS forbids: {report.longrepr[-1]}"
    return report
