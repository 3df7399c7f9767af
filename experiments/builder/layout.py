"""Laying one tab of the builder out from the schema, for the study as it stands."""

import re
from dataclasses import dataclass, field

from experiments.builder.blocks import (
    Block,
    FactorList,
    Group,
    ItemList,
    LevelSettings,
    ListItem,
    SettingBlock,
)
from experiments.builder.choices import choices_for
from experiments.builder.controls import Control, Files, control_class
from experiments.builder.declarations import Declaration, declaration_of, declarations
from experiments.builder.factors import (
    SECTIONS,
    WrittenFactor,
    factors_of,
    level_label,
    levels_address,
    settings_under,
    usual_address,
)
from experiments.builder.field_text import as_text
from experiments.builder.places import Address, Parsed, is_list_of_sections, name_of, value_at
from experiments.studies.factors import FACTORS
from experiments.studies.schema import StudyFile
from experiments.studies.values import keyword

DESIGN, FILE = "design", "file"


def _tabs() -> dict[str, list[Declaration]]:
    """A section has a tab of its own, unless its hints put it on another's."""
    tabs: dict[str, list[Declaration]] = {DESIGN: []}
    for declared in declarations(StudyFile).values():
        if declared.kinds:
            tab = (declared.hints.group or declared.key) if declared.section else DESIGN
            tabs.setdefault(tab, []).append(declared)
    return tabs


TABS = _tabs()


def tab_of(place: str) -> str | None:
    """Return the tab that has a place, which is a tab's name or a key such as surveys[2].after."""
    first, second, *_ = *re.split(r"[.\[]", place), ""
    if first in SECTIONS and second in TABS and "items" in TABS[second][0].kinds:
        return second  # A list that is a factor is still edited on its own tab.
    if first in (DESIGN, "levels", *SECTIONS):
        return DESIGN
    return next((tab for tab, own in TABS.items() if first in (d.key for d in own)), None)


@dataclass
class Layout:
    """The blocks of the tab that has `place`. The items on the way to that place are open."""

    parsed: Parsed
    files: Files
    place: str
    mistakes: dict[str, str] = field(default_factory=dict)
    controls: list[Control] = field(default_factory=list, init=False)
    lists: dict[str, tuple[Address, ItemList]] = field(default_factory=dict, init=False)
    levels: dict[str, Address] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.factors, tab = factors_of(self.parsed), tab_of(self.place)
        self.blocks = self._blocks(TABS.get(tab or "", []), (), "The study")
        if tab == DESIGN:
            self.blocks.append(self._factor_list())

    def _blocks(self, settings: list[Declaration], address: Address, heading: str) -> list[Block]:
        groups: dict[str, Group] = {}
        inner: list[Block] = []
        for declared in settings:
            own = (*address, declared.key)
            if "items" in declared.kinds:
                inner += self._lists(declared, own)
            elif declared.section:
                inner += self._blocks(
                    [*declarations(declared.section).values()], own, declared.label
                )
            else:
                title = declared.hints.group or heading
                group = groups.setdefault(title, Group(title))
                setting = self._setting(declared, own)
                self._note_dependence(setting, settings, address)
                (group.common if declared.hints.common else group.more).append(setting)
        for first in [*groups.values()][:1]:
            first.mistake = self.mistakes.get(name_of(address), "")
        return [*groups.values(), *inner]

    def _setting(self, declared: Declaration, address: Address) -> SettingBlock:
        name = name_of(address)
        as_factor = name.removeprefix("game.")
        if factor := self.factors.get(as_factor):
            return self._factor(factor)
        control = self._control(declared, address)
        return SettingBlock(
            name,
            declared,
            [control],
            self.mistakes.get(name, ""),
            factor=as_factor if as_factor in FACTORS else "",
            is_set=control.value is not None,
        )

    def _control(
        self, declared: Declaration, address: Address, blank: str | None = None
    ) -> Control:
        value, choices = value_at(self.parsed, address), choices_for(declared, address, self.parsed)
        made = control_class(declared, is_level=blank is not None)
        self.controls.append(made(declared, address, value, self.files, choices, blank))
        return self.controls[-1]

    def _note_dependence(
        self, setting: SettingBlock, beside: list[Declaration], address: Address
    ) -> None:
        """Hide a setting that does not matter, unless it is set: then it may need to be cleared."""
        if not (only_if := setting.declared.hints.only_if) or setting.is_set or setting.mistake:
            return
        key, wanted = only_if
        if (other := name_of((*address, key))).removeprefix("game.") not in self.factors:
            given = value_at(self.parsed, (*address, key))
            default = next(declared.default for declared in beside if declared.key == key)
            setting.depends_on = other, " ".join(as_text(each, frozenset()) for each in wanted)
            setting.is_hidden = (default if given is None else keyword(given)) not in wanted

    def _factor(self, factor: WrittenFactor) -> SettingBlock:
        declared, count = declaration_of(factor.name), len(factor.levels)
        positions = range(0 if declared.section else count)
        controls = [self._control(declared, (*factor.address, i), "Remove") for i in positions]
        if not declared.section and (declared.kinds != {"flag"} or count < 2):
            controls.append(self._control(declared, (*factor.address, count), "Add a level"))
        name = name_of(usual_address(factor.name))
        mistake = self.mistakes.get(name_of(factor.address)) or self.mistakes.get(name, "")
        section = str(factor.address[0])
        return SettingBlock(name, declared, controls, mistake, factor.name, section, is_set=True)

    def _factor_list(self) -> FactorList:
        others: dict[str, dict[str, str]] = {}
        for name in FACTORS:
            if name not in self.factors:
                heading = declarations(StudyFile)[str(usual_address(name)[0])].label
                others.setdefault(heading, {})[name] = declaration_of(name).label
        factors = [
            (self._factor(factor), [self._level(name, level) for level in factor.level_names])
            for name, factor in self.factors.items()
        ]
        return FactorList(factors, others, " ".join(self.mistakes.get(s, "") for s in SECTIONS))

    def _level(self, factor: str, level: str) -> LevelSettings:
        table = levels_address(self.parsed, factor)
        written = value_at(self.parsed, table)
        spellings = (
            [key for key in written if keyword(key) == level] if type(written) is dict else []
        )
        address = (*table, next(iter(spellings), level))
        # A level's name may be a whole page of text, so the inputs are named by a number.
        self.levels[name := f"level-{len(self.levels) + 1}"] = address
        settings = [
            self._setting(declaration_of(setting), own)
            for setting, own in settings_under(self.parsed, address).items()
            if not declaration_of(setting).section
        ]
        mistake = self.mistakes.get(name_of(address), "")
        return LevelSettings(name, level_label(factor, level), settings, mistake)

    def _lists(self, declared: Declaration, address: Address) -> list[Block]:
        """Return a list's block. As a factor, it has one for each level and one for a new level."""
        if not (factor := self.factors.get(name := name_of(address))):
            block = self._item_list(declared, address, declared.label)
            block.factor = name * (name in FACTORS)
            return [block]
        headings = [f"Level {n}" for n in range(1, len(factor.levels) + 1)] + ["Another level"]
        levels = (
            self._item_list(declared, (*factor.address, i), h) for i, h in enumerate(headings)
        )
        return [Group(declared.label, [self._factor(factor)]), *levels]

    def _item_list(self, declared: Declaration, address: Address, heading: str) -> ItemList:
        given, name, items = value_at(self.parsed, address), name_of(address), []
        model = declared.model or StudyFile
        settings = [*declarations(model).values()]
        for position, item in enumerate(given if is_list_of_sections(given) else []):
            own = name_of((*address, position))
            is_open = self.place.startswith(own)
            blocks = self._blocks(settings, (*address, position), "") if is_open else []
            has_mistake = any(key.startswith(own) for key in self.mistakes)
            items.append(ListItem(own, *_described(item, settings), has_mistake, blocks))
        noun = re.findall("[A-Z][a-z]+", model.__name__)[-1].lower()
        is_level = isinstance(address[-1], int)
        block = ItemList(name, declared, heading, noun, items, self.mistakes.get(name, ""))
        block.is_nested, block.is_level = (
            len(address) > 1 and not is_level,
            is_level and given is not None,
        )
        self.lists[name] = address, block
        return block


def _described(item: Parsed, settings: list[Declaration]) -> tuple[str, str]:
    """Return an item's title, which is its first setting, and a summary of its common ones."""
    facts = []
    for declared in settings[1:]:
        value = item.get(declared.key, declared.default)
        if declared.model and isinstance(value, list):
            facts.append(f"{declared.label.lower()}: {len(value)}")
        elif not declared.hints.common or not value or "texts" in declared.kinds:
            continue
        elif isinstance(value, dict):
            facts += (f"{declared.key} {amount} {unit}" for unit, amount in value.items())
        elif declared.hints.only_if and declared.key not in item:
            continue
        elif declared.key == "name":
            facts.append(str(value))
        else:
            text = as_text(value, declared.kinds)
            told = declared.label if value is True else f"{declared.label}: {text}"
            facts.append(declared.choices.get(text, told))
    title = as_text(item.get(settings[0].key), frozenset())
    return settings[0].choices.get(title, title) or "(Empty)", " · ".join(facts)
