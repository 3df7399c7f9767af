"""The keys of the study file that say how a table is read. Each is an option of the reader."""

import json
import re
from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from auction_core.matrix_files import ReadingOptions
from experiments.studies.schema import Agents, Game
from experiments.studies.settings import hints_of

READING_KEYS = tuple(option.name for option in fields(ReadingOptions) if option.name != "advise")
_SECTIONS: dict[str, type[Game | Agents]] = {"game": Game, "agents": Agents}
_ADVICE = re.compile(
    rf'set ({"|".join(READING_KEYS)}) = (true|false|"[^"\\\x00-\x1f]*") under \[(game|agents)\]'
)


def options_in(section: Game | Agents) -> ReadingOptions:
    """Return the reader's options, with which its messages name the keys of this section."""
    heading = "game" if isinstance(section, Game) else "agents"
    return ReadingOptions(
        **_given(section), advise=lambda key, value: f"set {_line(key, value)} under [{heading}]"
    )


def form_options(chosen: Mapping[str, Any]) -> ReadingOptions:
    """Return the reader's options, with which its messages name the fields of a form."""
    return ReadingOptions(**chosen, advise=partial(_advise_in_a_form, Game))


def in_form_words(message: str) -> str:
    """Reword the advice in a study's message for someone who sees fields instead of keys."""
    return _ADVICE.sub(
        lambda found: _advise_in_a_form(_SECTIONS[found[3]], found[1], json.loads(found[2])),
        message,
    )


def reading_name(file_name: str, section: Game | Agents) -> str:
    """Name one reading of a file. Treatments may read one file in several ways, such as by sheet.

    Frozen studies store their tables under these names, so the spelling must never change.
    """
    lines = [_line(key, value) for key, value in sorted(_given(section).items())]
    return f"{file_name} ({', '.join(lines)})" if lines else file_name


def _advise_in_a_form(section: type[Game | Agents], key: str, value: object) -> str:
    declared = (Game.model_fields | section.model_fields)[key]
    choice = hints_of(declared).choices.get(str(value).lower(), value)
    return f"set “{declared.title}” to “{choice}”"


def _given(section: Game | Agents) -> dict[str, Any]:
    return section.model_dump(include=set(READING_KEYS), exclude_none=True)


def _line(key: str, value: object) -> str:
    return f"{key} = {json.dumps(value, ensure_ascii=False)}"
