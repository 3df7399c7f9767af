"""The controls of the builder's forms. Each shows one value, and reads what was done to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import PurePath
from textwrap import dedent
from typing import Any, ClassVar
from urllib.parse import quote

from auction_core.errors import InputError
from experiments.builder.declarations import Declaration, declarations
from experiments.builder.field_text import as_text, as_value
from experiments.builder.places import Address, name_of
from experiments.studies.source import decoded
from experiments.studies.texts import names_a_file
from experiments.studies.values import keyword

Typed = Mapping[str, str]
"""The texts of a control's inputs, by their parts. The main input is the part "value"."""
Files = dict[str, bytes]
_OWN = "own"
_NUMBER = frozenset({"number"})


@dataclass
class Control:
    """A text field, and the base of all other controls."""

    template: ClassVar[str] = "text"
    declared: Declaration
    address: Address
    value: Any
    """The value in the study file, or None."""
    files: Files
    """The study's files. Reading an upload or a pasted text adds to them."""
    choices: dict[str, str]
    blank: str | None = None
    """For a factor's level, the words of the empty choice, which stands for no level."""
    unsaved: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return name_of(self.address)

    @property
    def effective(self) -> Any:
        is_default = self.value is None and self.blank is None
        return self.declared.default if is_default else self.value

    @property
    def placeholder(self) -> str:
        usual = self.declared.hints.example or as_text(self.declared.default, self.declared.kinds)
        return self.blank or usual

    @property
    def is_multiline(self) -> bool:
        is_long = self.declared.hints.editor or self.declared.kinds & {"table", "texts"}
        return bool(is_long) or "\n" in self.stored["value"]

    @cached_property
    def stored(self) -> dict[str, str]:
        """The texts of the inputs as the study file has them."""
        return {"value": as_text(self.value, self.declared.kinds)}

    @property
    def shown(self) -> dict[str, str]:
        """The texts of the inputs, with what was typed but could not be saved."""
        return self.stored | self.unsaved

    def read(self, typed: Typed, uploads: Files) -> Any:
        """Return the value that the inputs stand for, or None to leave the setting out."""
        return as_value(typed["value"], self.declared.kinds)


class Checkbox(Control):
    template = "checkbox"

    @cached_property
    def stored(self) -> dict[str, str]:
        return {"value": "true" * _is_true(self.effective)}

    def read(self, typed: Typed, uploads: Files) -> Any:
        return bool(typed["value"])


class Menu(Control):
    """A menu. If the setting also takes numbers, a text field for them comes with it."""

    template = "menu"

    @property
    def takes_numbers(self) -> bool:
        return bool(self.declared.kinds & {"number", "numbers", "table"})

    @cached_property
    def stored(self) -> dict[str, str]:
        text = as_text(self.effective, self.declared.kinds)
        if keyword(text) in self.choices:
            return {"value": str(keyword(text)), _OWN: ""}
        if text and self.takes_numbers:
            return {"value": _OWN, _OWN: text}
        return {"value": " ".join(text.split()), _OWN: ""}

    @property
    def options(self) -> dict[str, str]:
        options = dict(self.choices) | ({_OWN: "Your own list"} if self.takes_numbers else {})
        if self.blank or self.declared.default is None:
            options = {"": self.blank or self.declared.hints.unset} | options
        options.setdefault(self.stored["value"], self.stored["value"])
        return options

    def read(self, typed: Typed, uploads: Files) -> Any:
        if typed["value"] == _OWN:
            return as_value(typed[_OWN], self.declared.kinds)
        kinds = self.declared.kinds & {"flag"}
        return as_value(typed["value"], kinds)


class AmountMenu(Menu):
    """A menu of keywords, and of units that each take an amount, as in {rounds = 3}."""

    template = "amount"

    @property
    def units(self) -> dict[str, str]:
        model = self.declared.model
        return {key: each.label for key, each in declarations(model).items()} if model else {}

    @property
    def options(self) -> dict[str, str]:
        return super().options | self.units

    @cached_property
    def stored(self) -> dict[str, str]:
        if isinstance(self.value, dict) and self.value:
            unit, amount = next(iter(self.value.items()))
            return {"value": unit, _OWN: as_text(amount, _NUMBER)}
        return {"value": str(keyword(as_text(self.effective, _NUMBER))), _OWN: ""}

    def read(self, typed: Typed, uploads: Files) -> Any:
        if typed["value"] in self.units:
            return {typed["value"]: as_value(typed[_OWN], _NUMBER) or ""}
        return typed["value"]


class Ticks(Control):
    template = "ticks"

    @property
    def _ticked(self) -> list[str]:
        return as_text(self.effective, self.declared.kinds).splitlines()

    @property
    def options(self) -> dict[str, str]:
        """The choices, with the ticked ones first and in the file's order."""
        return {value: value for value in self._ticked} | self.choices

    @cached_property
    def stored(self) -> dict[str, str]:
        return {"value": "\n".join(self._ticked)}


class FileMenu(Menu):
    """A choice among built-in files and the study's own. A new one is uploaded or pasted."""

    template = "file"

    @cached_property
    def stored(self) -> dict[str, str]:
        return {"value": as_text(self.value, self.declared.kinds), "pasted": ""}

    def read(self, typed: Typed, uploads: Files) -> Any:
        if typed["pasted"] and not uploads:
            name = unused_name(f"{self.declared.key}{self.declared.hints.suffix}", self.files)
            uploads = {name: f"{typed['pasted']}\n".encode()}
        self.files.update(uploads)
        return next(iter(uploads), typed["value"] or None)


class PageEditor(Control):
    """A page that is built in, left out, or written in Markdown, with its pictures."""

    template = "page"

    @property
    def options(self) -> dict[str, str]:
        """The menu's choices. A text that is only added to a page has no menu."""
        if "flag" not in self.declared.kinds:
            return {}
        options = {"true": "The built-in page", _OWN: "Your own text", "false": "No such page"}
        return ({"": self.blank} if self.blank else {}) | options

    @property
    def file_name(self) -> str | None:
        is_file = isinstance(self.value, str) and names_a_file(self.value)
        return self.value if is_file and self.value in self.files else None

    @cached_property
    def stored(self) -> dict[str, str]:
        text = as_text(dedent(str(self.effective or "")), self.declared.kinds)
        if isinstance(self.effective, bool) or self.effective is None:
            return {"value": as_text(self.effective, self.declared.kinds), _OWN: ""}
        if name := self.file_name:
            try:
                text = decoded(self.files[name], name).strip()
            except InputError:
                text = name
        return {"value": _OWN, _OWN: text}

    def read(self, typed: Typed, uploads: Files) -> Any:
        self.files.update(uploads)
        name, text = self.file_name, typed[_OWN]
        if uploaded := next(filter(names_a_file, uploads), None):
            name, text = uploaded, decoded(uploads[uploaded], uploaded)
        elif text == self.stored[_OWN] and not uploads and typed["value"] != _OWN:
            return as_value(typed["value"], frozenset({"flag"}))
        elif text == self.stored[_OWN] and not uploads:
            return self.value
        for picture in uploads:
            if not names_a_file(picture) and picture not in text and quote(picture) not in text:
                text += f"\n\n![{PurePath(picture).stem}]({quote(picture)})"
        if name and text.strip() and not names_a_file(text):
            self.files[name] = text.encode()
            return name
        return text.strip() or None


def control_class(declared: Declaration, is_level: bool) -> type[Control]:
    by_editor = {"page": PageEditor, "file": FileMenu, "ticks": Ticks}
    if editor := by_editor.get(declared.hints.editor or ""):
        return editor
    if declared.model:
        return AmountMenu
    if declared.kinds == {"flag"}:
        return Menu if is_level or declared.choices else Checkbox
    return Menu if declared.choices or declared.hints.choices_from else Control


def unused_name(name: str, files: Files) -> str:
    path = PurePath(name)
    numbered = (f"{path.stem}-{number}{path.suffix}" for number in count(2))
    return name if name not in files else next(each for each in numbered if each not in files)


def _is_true(value: object) -> bool:
    return str(value).strip().lower() in ("true", "yes", "on", "1")
