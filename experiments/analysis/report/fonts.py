"""Finding fonts for a study's own labels, which may be in any script."""

from collections.abc import Iterable
from typing import NamedTuple

from matplotlib import font_manager

_USUAL = "DejaVu Sans"


class Fonts(NamedTuple):
    families: list[str]
    """Matplotlib takes each character from the first of these that has it."""
    lacking: str
    """The characters that no font on this computer has."""


def fonts_for(labels: Iterable[str]) -> Fonts:
    wanted = {character for label in labels for character in label if character.isprintable()}
    wanted -= _drawn_by(font_manager.findfont(_USUAL), wanted)
    families = [_USUAL]
    # Matplotlib's own list of fonts is a cache, which lacks those that were installed later.
    for path in sorted(font_manager.findSystemFonts()) if wanted else ():
        try:
            if drawn := _drawn_by(path, wanted):
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                wanted -= drawn
        except (OSError, RuntimeError, NotImplementedError):
            continue  # It is damaged, or has only bitmaps.
    return Fonts(families, "".join(sorted(wanted)))


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    font = font_manager.get_font(path)
    if "last" in font.family_name.lower() and "resort" in font.family_name.lower():
        return set()  # Such a font has a box for every character.
    return {character for character in characters if font.get_char_index(ord(character))}
