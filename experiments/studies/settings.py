"""Declaring a setting of the study file, with all that the builder needs to draw its field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import Field
from pydantic.fields import FieldInfo

Editor = Literal["paragraph", "lines", "file", "page", "ticks", "rows"]
ChoiceSource = Literal["measures", "levels", "questions"]


@dataclass(frozen=True)
class FormHints:
    """All are optional. Without any, a setting's field follows from its type."""

    group: str = ""
    """The heading under which the field stands. For a section, the section whose tab it shares."""
    common: bool = False
    """Whether most studies set it. The others are behind "More settings"."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Words for the values that can be chosen."""
    choices_from: ChoiceSource | None = None
    """Where the choices depend on the rest of the study."""
    editor: Editor | None = None
    only_if: tuple[str, tuple[object, ...]] | None = None
    """Another key of the same section, and those of its values for which this setting matters."""
    example: str = ""
    """What an empty field shows, if not the default."""
    unset: str = "None"
    """What a menu calls the choice of no value."""
    suffix: str = ".csv"
    """The ending of the file that a pasted text is stored in."""


def setting(label: str, help: str, default: Any = None, **hints: Any) -> Any:
    """Declare a setting. `hints` are the fields of `FormHints`. A default of `...` requires it."""
    declared = Field(default, title=label, description=help or None)
    declared.metadata.append(FormHints(**hints))
    return declared


def hints_of(declared: FieldInfo) -> FormHints:
    return next((item for item in declared.metadata if isinstance(item, FormHints)), FormHints())
