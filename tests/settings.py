"""The product's settings, on a data folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

from tests.servers import Site
from tests.services import Production

os.environ["BIDBOARD_DATA"] = tempfile.mkdtemp(prefix="bidboard-tests-")
atexit.register(shutil.rmtree, os.environ["BIDBOARD_DATA"], ignore_errors=True)
# A developer's own database must never be the one that tests write to.
for name in ("DATABASE_URL", "REDIS_URL", "BIDBOARD_URL", "BIDBOARD_HOSTS"):
    os.environ.pop(name, None)

if os.environ.get("BIDBOARD_TEST_STACK") == "production":
    Site.production = Production()
    os.environ |= Site.production.environment(None)

from bidboard.settings import *  # noqa: E402, F403
from bidboard.settings import BIDBOARD_DATA, DATABASES  # noqa: E402

if not Site.production:
    # On disk, because the referee uses the database from a thread of its own.
    DATABASES["default"]["TEST"] = {"NAME": BIDBOARD_DATA / "test.sqlite3"}
