"""The story's words for tasks and assets, which take their place in what participants read."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from experiments.studies.settings import setting
from experiments.studies.values import Section

_Word = Annotated[str, Field(min_length=1, max_length=30, pattern=r"^[^%{}<>&\n]+$")]
_HELP = "In German it must be a feminine noun."


class Words(Section):
    task: _Word | None = setting("One task", f"Such as mission. {_HELP}")
    tasks: _Word | None = setting("Several tasks", "Such as missions.")
    asset: _Word | None = setting("One asset", f"Such as ship. {_HELP}")
    assets: _Word | None = setting("Several assets", "Such as ships.")

    @model_validator(mode="after")
    def _comes_in_pairs(self) -> Self:
        if bool(self.task) != bool(self.tasks) or bool(self.asset) != bool(self.assets):
            raise ValueError("Give both the word for one and the word for several")
        return self

    def over(self, other: "Words") -> "Words":
        """Return these words, with the other's where these have none."""
        return other.model_copy(update=self.model_dump(exclude_none=True))
