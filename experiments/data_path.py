"""Where an installation keeps its data."""

import os
from pathlib import Path


def data_path() -> Path:
    return Path(os.environ.get("BIDBOARD_DATA") or "bidboard-data").expanduser().resolve()
