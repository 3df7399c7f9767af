"""The blocks that a page of the builder is made of. Each has a template of the same name."""

from dataclasses import dataclass, field
from typing import ClassVar

from experiments.builder.controls import Control
from experiments.builder.declarations import Declaration


@dataclass
class SettingBlock:
    """One setting, with its control. As a factor, it has a control for each level."""

    template: ClassVar[str] = "setting"
    name: str
    declared: Declaration
    controls: list[Control]
    mistake: str = ""
    factor: str = ""
    """The setting's name as a factor, if it can be one."""
    varies: str = ""
    """The section in which it is a factor, if it is one."""
    depends_on: tuple[str, str] | None = None
    """The input that decides whether this setting matters, and its values that make it so."""
    is_hidden: bool = False
    is_set: bool = False

    @property
    def is_wide(self) -> bool:
        return bool(self.varies or self.declared.hints.editor or self.declared.key == "text")


@dataclass
class Group:
    """Settings under one heading. Those that few studies need are folded away."""

    template: ClassVar[str] = "group"
    heading: str
    common: list[SettingBlock] = field(default_factory=list)
    more: list[SettingBlock] = field(default_factory=list)
    mistake: str = ""

    @property
    def changed(self) -> int:
        return sum(setting.is_set for setting in self.more)

    @property
    def is_unfolded(self) -> bool:
        return not self.common or any(each.mistake or each.varies for each in self.more)


@dataclass
class ListItem:
    name: str
    title: str
    summary: str
    has_mistake: bool
    blocks: "list[Block]"
    """Only the item that is open has any."""


@dataclass
class ItemList:
    template: ClassVar[str] = "list"
    name: str
    declared: Declaration
    heading: str
    noun: str
    items: list[ListItem]
    mistake: str
    is_nested: bool = False
    factor: str = ""
    """The list's name as a factor, if it can become one."""
    is_level: bool = False
    unsaved: dict[str, str] = field(default_factory=dict)
    """What was pasted, but could not be saved."""


@dataclass
class LevelSettings:
    """The other settings that go with one level of a factor."""

    name: str
    label: str
    settings: list[SettingBlock]
    mistake: str


@dataclass
class FactorList:
    template: ClassVar[str] = "factors"
    factors: list[tuple[SettingBlock, list[LevelSettings]]]
    others: dict[str, dict[str, str]]
    """For each section's heading, the labels of its settings that are not factors yet."""
    mistake: str


Block = Group | ItemList | FactorList
