"""The errors that stand for a user's mistake."""

from collections.abc import Iterable

_MOST_NAMED = 12


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the thing, place and way out."""


class SettingError(InputError):
    """One setting is wrong. Each front end puts its own name for `setting` before `complaint`."""

    def __init__(self, setting: str, complaint: str) -> None:
        super().__init__(setting, complaint)
        self.setting, self.complaint = setting, complaint

    def __str__(self) -> str:
        return f"{self.setting} {self.complaint}"


class InfeasibleError(InputError):
    """Some tasks (or assets) have fewer allowed partners between them than they need."""

    subject = "matrix"

    def __init__(self, side: str, indices: Iterable[int]) -> None:
        self.side, self.indices = side, sorted(int(index) for index in indices)
        super().__init__(side, self.indices)

    def __str__(self) -> str:
        other = "asset" if self.side == "task" else "task"
        count = len(self.indices)
        names = [str(index + 1) for index in self.indices[:_MOST_NAMED]]
        if count == 1:
            cause = f"{self.side} {names[0]} has no allowed {other}"
        else:
            last = f"{count - _MOST_NAMED} more" if count > _MOST_NAMED else names.pop()
            cause = (
                f"{self.side}s {', '.join(names)} and {last} have only {count - 1} allowed "
                f"{other}{'s' * (count > 2)} between them"
            )
        return f"The {self.subject} is infeasible: {cause}. Allow more pairs."
