"""What the figures share: colours that colour-blind readers can tell apart, grids, and saving."""

import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

WIDTH = 7.2
"""The width of a journal's full page, in inches."""
GREY, BLUE = "#6b7280", "#0072b2"
_COLOURS = (BLUE, "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "o^sDvP"


def styles(count: int) -> list[dict[str, Any]]:
    """Return line styles, each with its own marker as well as its own colour."""
    pairs = islice(zip(cycle(_COLOURS), cycle(_MARKERS)), count)
    return [{"color": colour, "marker": marker, "markersize": 4} for colour, marker in pairs]


@contextmanager
def house_style() -> Iterator[None]:
    """Apply the figures' style. Use it around both drawing and saving.

    It also keeps a dollar sign in a user's text from beginning a formula.
    """
    settings: Any = {
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#e8e8e8",
        "legend.frameon": False,
        "text.parse_math": False,
        "svg.hashsalt": "bidboard",
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
    }
    with rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The report says so in plain words.
        yield


def panels(count: int, height: float, columns: int = 4, **shared: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure with a grid of `count` axes, with as few empty places as possible."""
    rows = -(-count // columns)
    columns = -(-count // rows)
    figure = Figure(
        (WIDTH if columns > 1 else WIDTH * 0.62, rows * height + 0.5), layout="constrained"
    )
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for surplus in axes[count:]:
        surplus.remove()
    return figure, axes[:count]


def wrapped(text: str, width: int) -> str:
    return "\n".join(textwrap.wrap(text, width, max_lines=4, placeholder="…"))


def per_cent(share: float, _place: float) -> str:
    """Format a tick's label as a percentage."""
    return f"{round(100 * share, 6) + 0:g}%".replace("-", "−")


def legend_below(figure: Figure) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if len(entries) > 1:
        letters = round(100 * figure.get_figwidth() / WIDTH)
        rows = -(-len(entries) // max(letters // (8 + max(map(len, entries))), 1))
        columns = -(-len(entries) // rows)
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def save_for_print(figure: Figure, folder: Path, name: str) -> list[str]:
    """Save a figure as SVG and PDF. The same numbers always give the same bytes."""
    (folder / name).parent.mkdir(exist_ok=True)
    with house_style():
        figure.savefig(folder / f"{name}.svg", metadata={"Date": None})
        figure.set_layout_engine("none")  # Saving the SVG has laid it out.
        figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})
    return [f"{name}.svg", f"{name}.pdf"]


def inline(path: Path) -> str:
    """Return an SVG file's markup for a page, with ids that differ from the other figures'."""
    svg = path.read_text(encoding="utf-8")
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    return re.sub(r'( id="|href="#|url\(#)', rf"\1{path.stem}-", svg)
