"""Scenario files: a story, with tasks' requirements and assets' capabilities."""

from importlib.resources import files
from typing import Annotated

from pydantic import Field

from auction_core.errors import SettingError
from auction_core.stories import Profile, Profiles, Story
from experiments.studies.source import Source
from experiments.studies.validation_errors import validated
from experiments.studies.values import Section, Whole
from experiments.studies.words import Words

BUILT_IN = ("maritime", "civilian")
_Name = Annotated[str, Field(min_length=1, max_length=60)]
_Vectors = Annotated[
    dict[_Name, tuple[Annotated[Whole, Field(ge=0, le=1000)], ...]],
    Field(min_length=2, max_length=200),
]


class _StoryWords(Words):
    de: Words | None = None


class WordedStory(Story, frozen=True):
    """A story with its own words for tasks and assets."""

    words: _StoryWords

    def words_in(self, language: str) -> Words:
        """Return the story's words for this language, or else its general ones."""
        general = Words(**self.words.model_dump(exclude={"de"}))
        return (self.words.de if language == "de" else None) or general


class _Packages(Section):
    """What takes the place of the story's own text and tasks in a game with packages."""

    story: Annotated[str, Field(max_length=5000)] = ""
    tasks: _Vectors


class _StoryFile(Section):
    story: Annotated[str, Field(max_length=5000)] = ""
    resources: Annotated[tuple[_Name, ...], Field(min_length=1, max_length=12)]
    variation: Annotated[Whole, Field(ge=0, le=100)] = 2
    words: _StoryWords = _StoryWords()
    tasks: _Vectors
    assets: _Vectors
    packages: _Packages | None = None


def built_in_story(name: str) -> bytes:
    return (files(__package__) / "scenarios" / f"{name}.toml").read_bytes()


def read_story(source: Source, for_packages: bool = False) -> WordedStory:
    """Parse a scenario file. A mistake raises `SettingError` with a key of that file."""
    file = validated(_StoryFile, source.parsed())
    where = "tasks"
    if for_packages and (own := file.packages):
        where = "packages.tasks"
        file = file.model_copy(update={"story": own.story or file.story, "tasks": own.tasks})
    for side, vectors in ((where, file.tasks), ("assets", file.assets)):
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
    profiles = Profiles(file.resources, tasks, assets)
    return WordedStory(file.story.strip(), profiles, file.variation, file.words)
