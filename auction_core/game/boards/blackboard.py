"""The paper's blackboard: one board that every seat reads."""

from collections.abc import Mapping, Sequence

from auction_core.game.board import Board, Post
from auction_core.game.parts import Communication
from auction_core.game.stage import Stage
from auction_core.game.state import State


class Blackboard(Communication):
    description = "a blackboard"
    is_shared = True

    def name(self, stage: Stage) -> str:
        return "blackboard"

    def first_copies(self, stage: Stage, board: Board) -> Mapping[int, Board]:
        return {}

    def exchange(self, state: State, posts: Sequence[Post]) -> tuple[Mapping[int, Board], bool]:
        return {}, False

    def agreement(self, state: State) -> float:
        return 1

    def hears(self, stage: Stage, listener: int, speaker: int) -> bool:
        return True

    def edges(self, stage: Stage) -> None:
        return None
