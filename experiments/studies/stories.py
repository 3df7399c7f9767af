"""Scenario files: a story, with tasks' requirements and assets' capabilities."""

from importlib.resources import files
from typing import Annotated

from pydantic import Field

from auction_core.errors import SettingError
from auction_core.stories import Profile, Profiles, Story
from experiments.studies.source import Source
from experiments.studies.validation_errors import validated
from experiments.studies.values import Section, Whole

BUILT_IN = ("maritime", "civilian")
_Name = Annotated[str, Field(min_length=1, max_length=60)]
_Vectors = Annotated[
    dict[_Name, tuple[Annotated[Whole, Field(ge=0, le=1000)], ...]],
    Field(min_length=2, max_length=200),
]


class _StoryFile(Section):
    story: Annotated[str, Field(max_length=5000)] = ""
    resources: Annotated[tuple[_Name, ...], Field(min_length=1, max_length=12)]
    variation: Annotated[Whole, Field(ge=0, le=100)] = 2
    tasks: _Vectors
    assets: _Vectors


def built_in_story(name: str) -> bytes:
    return (files(__package__) / "scenarios" / f"{name}.toml").read_bytes()


def read_story(source: Source) -> Story:
    """Parse a scenario file. A mistake raises `SettingError` with a key of that file."""
    file = validated(_StoryFile, source.parsed())
    for side, vectors in (("tasks", file.tasks), ("assets", file.assets)):
        for name, vector in vectors.items():
            if len(vector) != len(file.resources) or not any(vector):
                raise SettingError(
                    f"{side}.{name}",
                    f"is {list(vector)}. Give {len(file.resources)} numbers, one for each "
                    "resource, and not all 0.",
                )
    tasks, assets = (
        tuple(Profile(*item) for item in side.items()) for side in (file.tasks, file.assets)
    )
    return Story(file.story.strip(), Profiles(file.resources, tasks, assets), file.variation)
