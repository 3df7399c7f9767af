"""Applying a submitted form to the study that it was drawn from."""

from collections.abc import Mapping
from copy import deepcopy
from typing import NamedTuple

from experiments.builder.controls import Control, Files
from experiments.builder.declarations import declaration_of, declarations
from experiments.builder.factors import (
    make_factor,
    move_factor,
    unmake_factor,
    usual_address,
    usual_value,
)
from experiments.builder.items import fresh_name, pasted_questions
from experiments.builder.layout import Layout
from experiments.builder.places import Address, Parsed, name_of, put, remove, sections_at, value_at
from experiments.studies.factors import CHANGES, FACTORS
from experiments.studies.schema import StudyFile


class FilledForm(NamedTuple):
    texts: Mapping[str, str]
    """Each input's text. Several ticks come as lines."""
    uploads: Mapping[str, Files]

    def typed_into(self, control: Control) -> dict[str, str]:
        """Return the texts of a control's inputs. One that was not sent counts as unchanged."""
        stored = control.stored
        return {part: self.texts.get(f"{control.name}:{part}", stored[part]) for part in stored}


def edited(layout: Layout, form: FilledForm) -> tuple[Parsed, str]:
    """Return the study with the form's changes, and the place that the next page should show.

    Only inputs that differ from what the page showed count, so all else stays as it was written.
    """
    parsed = deepcopy(layout.parsed)
    # Going backwards keeps the positions of a factor's levels right when one is removed.
    for control in reversed(layout.controls):
        typed, uploads = form.typed_into(control), form.uploads.get(control.name, {})
        if uploads or typed != control.stored:
            put(parsed, control.address, control.read(typed, uploads))
    for name, (address, _) in layout.lists.items():
        if rows := form.texts.get(f"{name}:rows"):
            earlier = sections_at(parsed, address)
            scale = form.texts.get(f"{name}:scale", "")
            put(parsed, address, [*earlier, *pasted_questions(rows, scale, earlier)])
    _edit_factors(parsed, layout, form.texts)
    action, _, target = form.texts.get("do", "").partition(" ")
    return parsed, _act(parsed, layout, action, target) or layout.place


def _edit_factors(parsed: Parsed, layout: Layout, texts: Mapping[str, str]) -> None:
    for name, address in layout.levels.items():
        if (setting := texts.get(f"{name}:add", "")) in FACTORS and setting != CHANGES:
            value = usual_value(parsed, setting)
            put(parsed, (*address, setting), "" if value is None else value)
        elif value_at(parsed, address) == {}:
            remove(parsed, address)
    for name in layout.factors:
        move_factor(parsed, name, texts.get(f"{name}:varies", ""))
    if (name := texts.get("factors:add", "")) in FACTORS:
        make_factor(parsed, name)


def _act(parsed: Parsed, layout: Layout, action: str, target: str) -> str | None:
    """Do what the pressed button asks. Return the place to show next, if it is another."""
    if action == "show":
        return target
    if action in ("compare", "stop-comparing") and target in FACTORS:
        (make_factor if action == "compare" else unmake_factor)(parsed, target)
        stays = layout.place == "design" and not declaration_of(target).section
        return None if stays else name_of(usual_address(target))
    for control in layout.controls:
        if action == "unset" and control.name == target:
            remove(parsed, control.address)
    for name, (address, block) in layout.lists.items():
        if action == "add" and target.partition(" ")[0] == name:
            items, ready_made = sections_at(parsed, address), target.partition(" ")[2]
            has_name = "name" in declarations(block.declared.model or StudyFile)
            item = {"name": ready_made or fresh_name(block.noun, items)} if has_name else {}
            put(parsed, added := (*address, len(items)), item)
            return name if ready_made else name_of(added)
        if action == "remove" and target == name:
            remove(parsed, address)
        for position, listed in enumerate(block.items):
            if listed.name == target:
                return _change_list(parsed, address, position, action)
    return None


def _change_list(parsed: Parsed, address: Address, position: int, action: str) -> str:
    items = value_at(parsed, address)
    if action == "remove":
        del items[position]
        if not items and isinstance(address[-1], str):  # A level without items is a level too.
            remove(parsed, address)
    elif action == "copy":
        items.insert(position + 1, copy := deepcopy(items[position]))
        if "name" in copy:
            copy["name"] = fresh_name(str(copy["name"]), items)
        return name_of((*address, position + 1))
    elif action in ("up", "down"):
        items.insert(max(position + (1 if action == "down" else -1), 0), items.pop(position))
    return name_of(address)
