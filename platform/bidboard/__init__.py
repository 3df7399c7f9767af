"""The Django project, the `bidboard` command, and what researchers' own code may import."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from experiments.analysis.frames import load_export

__all__ = ["load_export"]


def __getattr__(name: str) -> object:
    # pandas is slow to import, and most commands do not need it.
    if name == "load_export":
        from experiments.analysis.frames import load_export

        return load_export
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
