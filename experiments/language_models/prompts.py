"""A model's prompt: the instructions that a person in its seat gets, and that seat's view."""

import dataclasses
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

from auction_core.game.view import View
from experiments.instructions.chapters import instructions
from experiments.instructions.language import use_language
from experiments.language_models.board_text import board_text
from experiments.studies.study import Study
from experiments.studies.texts import filled_in
from experiments.studies.treatments import Treatment

_VERSION = 1
"""Raise this whenever the built-in wording changes, here or in the questions or the board."""
_BUILT_IN = """\
You are one player in a team game. {persona}

# The instructions

{instructions}

# Your board

{board}

# Now

{question}"""


@dataclass(frozen=True)
class Prompter:
    study: Study
    treatment: Treatment

    @property
    def version(self) -> str:
        own = self.treatment.file.agents.prompt
        return f"{_VERSION}" + (f"-{hashlib.sha256(own.encode()).hexdigest()[:8]}" if own else "")

    def prompt(self, view: View, question: str) -> str:
        agents = self.treatment.file.agents
        parts = {"instructions": "\n".join(self._instructions(view)), "board": board_text(view)}
        return filled_in(
            agents.prompt or _BUILT_IN, parts | {"question": question, "persona": agents.persona}
        )

    def _instructions(self, view: View) -> Iterator[str]:
        # After a change, the seat may have another part.
        treatment = dataclasses.replace(self.treatment, structure=view.structure)
        with use_language(self.study.file.language):
            told = instructions(self.study, [(treatment, view.seat or 1)], whole_session=False)
        yield from (page.striptags() for page in told.before + told.own)
        yield from (f"{c.title}: {' '.join(c.always + c.sometimes)}" for c in told.chapters)
        yield from (page.striptags() for page in told.after)
