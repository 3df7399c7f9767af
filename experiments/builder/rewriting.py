"""Writing changed settings into a study file's text, while its comments and order stay."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

import tomli_w
import tomlkit
from tomlkit.container import Container
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import (
    AoT,
    Comment,
    Float,
    InlineTable,
    Item,
    Key,
    Null,
    Table,
    Trivia,
    Whitespace,
)

from experiments.builder.places import Parsed, counterparts, is_list_of_sections


def rewritten(text: str, wanted: Parsed) -> str:
    """Return the text with only those changes that make it read as `wanted`."""
    if _is_same(current := _parsed(text), wanted):
        return text
    with suppress(TOMLKitError, tomllib.TOMLDecodeError, ValueError):
        edited = _edited(text if text.endswith("\n") else text + "\n", current, wanted)
        if _is_same(_parsed(edited), wanted):
            return edited
    # tomlkit cannot edit some rare layouts. The file is then written anew, under its comments.
    return "".join(f"{comment}\n" for comment in comments(text)) + tomli_w.dumps(wanted)


def comments(text: str) -> list[str]:
    """Return the comments of a study file, in their order."""
    try:
        return list(_comments(tomlkit.parse(text)))
    except TOMLKitError:
        return [line for line in text.splitlines() if line.startswith("#")]


def _comments(container: Container) -> Iterator[str]:
    for _, item in container.body:
        for each in item.body if isinstance(item, AoT) else [item]:
            if not isinstance(each, Whitespace) and each.trivia.comment:
                yield each.trivia.comment
            if isinstance(each, Table):
                yield from _comments(each.value)


def _parsed(text: str) -> Parsed:
    return tomllib.loads(text, parse_float=Decimal)


def _is_same(one: object, other: object) -> bool:
    """Compare as TOML does: true is not 1, and nan is nan."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_is_same(one[k], other[k]) for k in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_is_same, one, other))
    return repr(one) == repr(other)


def _edited(text: str, current: Parsed, wanted: Parsed) -> str:
    document = tomlkit.parse(text)
    # tomlkit counts the comment above a heading to the section before it. While the sections
    # change, it is held apart, so that it stays above its heading.
    tables = list(_headed_tables(document))
    before = [document, *(table.value for table in tables)]
    leads = {id(t): _pop_trailer(c) + t.trivia.indent for t, c in zip(tables, before, strict=False)}
    _update(document, current, wanted)
    for table in _headed_tables(document):
        table.trivia.indent = leads.get(id(table), "\n")
    return document.as_string()


def _headed_tables(container: Container) -> Iterator[Table]:
    """Yield the tables that have a heading, in the order of the text."""
    for key, item in container.body:
        for table in item.body if isinstance(item, AoT) else [item]:
            if isinstance(table, Table) and _has_heading(key, item):
                if isinstance(item, AoT) or not table.is_super_table():
                    yield table
                yield from _headed_tables(table.value)


def _pop_trailer(container: Container) -> str:
    """Remove and return the comments and empty lines after a table's own settings."""
    body, trailer = container.body, ""
    headed = (i for i, (key, item) in enumerate(body) if _has_heading(key, item))
    end = next(headed, len(body))
    while end and isinstance(body[end - 1][1], Whitespace | Comment):
        end -= 1
        trailer, body[end] = body[end][1].as_string() + trailer, (None, Null())
    return trailer


def _has_heading(key: Key | None, item: Item) -> bool:
    return isinstance(item, Table | AoT) and key is not None and not key.is_dotted()


def _update(table: Any, current: Parsed, wanted: Parsed) -> None:
    for key in current.keys() - wanted.keys():
        del table[key]
    for key, value in wanted.items():
        old = current.get(key)
        if _is_same(old, value):
            continue
        if isinstance(old, dict) and isinstance(value, dict):
            _update(table[key], old, value)
        elif old and value and isinstance(table[key], AoT) and is_list_of_sections(value):
            _update_list(table[key], old, value)
        else:
            is_inline = isinstance(table, InlineTable) or old is not None
            table[key] = _item(value, is_inline)


def _update_list(tables: AoT, current: list[Parsed], wanted: list[Parsed]) -> None:
    body = []
    for position, item in zip(counterparts(current, wanted), wanted, strict=True):
        if position is None:
            body.append(_table(item))
        else:
            _update(tables.body[position], current[position], item)
            body.append(tables.body[position])
    tables.body[:] = body


def _table(values: Parsed) -> Table:
    table = tomlkit.table(is_super_table=False)
    _update(table, {}, values)
    return table


def _item(value: Any, is_inline: bool) -> Item:
    if isinstance(value, Decimal):
        return Float(float(value), Trivia(), tomli_w.dumps({"x": value})[4:].strip())
    if isinstance(value, str):
        return tomlkit.string(value, multiline="\n" in value and value[0] != "\n")
    if isinstance(value, dict):
        if not is_inline:
            return _table(value)
        inline = tomlkit.inline_table()
        _update(inline, {}, value)
        return inline
    if isinstance(value, list):
        if value and is_list_of_sections(value) and not is_inline:
            return AoT([_table(each) for each in value], parsed=True)
        array = tomlkit.array()
        array.extend(_item(each, is_inline=True) for each in value)
        return array
    item: Item = tomlkit.item(value)
    return item
