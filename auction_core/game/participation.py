"""How far a person takes part in a trial: the moves that they made, and those that they missed."""

from typing import NamedTuple

IDLE_AFTER = 2
"""After this many missed deadlines in a row, a person is asked whether they are still there."""


class Participation(NamedTuple):
    own_moves: int = 0
    replaced_moves: int = 0
    """The moves that a deadline or a stand-in made in the person's place."""
    missed_in_a_row: int = 0
    """The deadlines that the person has missed since they last made a move."""

    @property
    def is_mostly_idle(self) -> bool:
        """Whether the person made fewer than half of their seat's moves."""
        return self.replaced_moves > self.own_moves

    def after_own_turn(self, is_move: bool) -> "Participation":
        """Count the person's own turn. An answer to a question is a turn, but not a move."""
        return Participation(self.own_moves + is_move, self.replaced_moves, 0)

    def after_replaced_turn(self, is_move: bool, missed_deadline: bool) -> "Participation":
        missed = self.missed_in_a_row + missed_deadline
        return Participation(self.own_moves, self.replaced_moves + is_move, missed)
