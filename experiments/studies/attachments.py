"""The files that a study names: matrices, scenarios, pages and their pictures."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from unicodedata import normalize

from msgspec.structs import replace

from auction_core.errors import InputError, SettingError
from auction_core.matrix_files import parse_matrix
from auction_core.problem import PAPER_EXAMPLE, Problem
from experiments.studies import stories
from experiments.studies.fitted import read_fitted
from experiments.studies.matrices import as_problem
from experiments.studies.page_notes import check_notes
from experiments.studies.pictures import check_picture_file
from experiments.studies.reading_keys import options_in, reading_name
from experiments.studies.release_0_1 import agents_of_0_1, matrix_of_0_1
from experiments.studies.schema import LARGEST_SIDE, PAPER, Agents, Game, Pages
from experiments.studies.source import MOST_FILES, Source, Traits, decoded, text_source
from experiments.studies.texts import (
    check_embedded_pictures,
    names_a_document,
    names_a_file,
    parse_quiz,
    picture_names,
)
from experiments.studies.values import keyword


class Attachments:
    """Collects each file that a study names, for the copy of the study that a session keeps."""

    def __init__(
        self, source: Source, fetch: Callable[[str], bytes] | None, is_frozen: bool = False
    ) -> None:
        self._source, self._fetch, self._is_frozen = source, fetch, is_frozen
        self._supplied = source.files
        self._checked_pages: set[tuple[str, str]] = set()
        self._matrices = dict(source.matrices) if is_frozen else {}
        self._fitted = dict(source.fitted) if is_frozen else {}
        self.files: dict[str, bytes] = {}
        self.notes: list[str] = []

    def frozen_source(self) -> Source:
        """Return the study's text with the files that it named, and the tables read from them."""
        return replace(self._source, files=self.files, matrices=self._matrices, fitted=self._fitted)

    def matrix(self, game: Game) -> Problem | None:
        if not (name := game.matrix):
            return None
        if name == PAPER:
            return PAPER_EXAMPLE
        content, reading = self._read("game.matrix", name), reading_name(name, game)
        if reading in self._matrices:
            return self._matrices[reading]
        if self._is_frozen:
            self._matrices[reading] = matrix_of_0_1(content, name, game)
        else:
            read = parse_matrix(content, name, max_side=LARGEST_SIDE, options=options_in(game))
            self._matrices[reading], notes = as_problem(read, name)
            self.notes += notes
        return self._matrices[reading]

    def story(self, game: Game) -> stories.WordedStory | None:
        if not (name := game.scenario) or keyword(name) == "none":
            return None
        if (built_in := str(keyword(name))) in stories.BUILT_IN:
            # The story is stored with the study, so that a later release cannot change it.
            name = built_in
            self.files[name] = self._supplied.get(name) or stories.built_in_story(name)
        elif not name.lower().endswith(".toml"):
            raise SettingError(
                "game.scenario", f"is {name}. Use maritime, civilian, or the name of a .toml file."
            )
        content = self._read("game.scenario", name)
        with _errors_reported_for("game.scenario", name):
            return stories.read_story(text_source(name, content), game.packages)

    def fitted(self, agents: Agents) -> tuple[Traits, ...]:
        if agents.kind != "fitted":
            return ()
        if not (name := agents.file):
            raise SettingError("agents.file", 'is missing. Add file = "fitted_agents.csv".')
        content, reading = self._read("agents.file", name), reading_name(name, agents)
        if reading in self._fitted:
            return self._fitted[reading]
        if self._is_frozen:
            self._fitted[reading] = agents_of_0_1(content, name)
        else:
            try:
                self._fitted[reading], notes = read_fitted(content, name, options_in(agents))
            except InputError as error:
                raise SettingError("agents.file", f"has a mistake. {error}") from None
            self.notes += notes
        return self._fitted[reading]

    def check_pages(self, pages: Pages) -> None:
        for page, text in pages:
            is_text = isinstance(text, str) and text and page != "strategy"
            if not is_text or (page, text) in self._checked_pages:
                continue
            self._checked_pages.add((page, text))
            key, name = f"pages.{page}", text if names_a_file(text) else "the text"
            if names_a_file(text):
                if not (text := decoded(self._read(key, name), name)).strip():
                    raise SettingError(key, f"names {name}, which is empty. Put the text in it.")
            elif names_a_document(text):
                raise SettingError(
                    key, f"names {text[:100]}. Save it as plain text, in a .md or .txt file."
                )
            with _errors_reported_for(key, name):
                if not self._is_frozen:
                    check_notes(text)
                    check_embedded_pictures(text)
                pictures = list(picture_names(text))
                if page == "quiz":
                    parse_quiz(text)
            for picture in pictures:
                content = self._read(key, picture)
                if not self._is_frozen:
                    with _errors_reported_for(key, name):
                        check_picture_file(picture, content)

    def _read(self, key: str, name: str) -> bytes:
        if name not in self.files:
            if len(self.files) >= MOST_FILES:
                raise SettingError(key, f"names one file too many. Use at most {MOST_FILES}.")
            self.files[name] = self._find(key, name)
        return self.files[name]

    def _find(self, key: str, name: str) -> bytes:
        if name in self._supplied:
            return self._supplied[name]
        # A browser sends a file without its folder.
        wanted = _normalised(name.replace("\\", "/").rpartition("/")[2])
        for known, content in self._supplied.items():
            if _normalised(known) == wanted:
                return content
        if self._fetch is None:
            raise SettingError(key, f"names {name}, which did not come with the study. Add it.")
        try:
            return self._fetch(name)
        except InputError as error:
            raise SettingError(key, f"names a file beside the study. {error}") from None


def _normalised(name: str) -> str:
    """Normalise a file name. Windows and macOS ignore case, and how an accent is encoded."""
    return normalize("NFC", name).casefold()


@contextmanager
def _errors_reported_for(key: str, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise SettingError(key, f"has a mistake in {name}: {error}") from None
