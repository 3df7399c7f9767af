"""The game: three pure functions, and the records that pass between them.

`rules.decide` turns a command into events, `transitions.apply` folds an event into the state, and
`view.observe` says what a seat may see. `rules.py` has the paper's game. Every variant of it is a
part (see `parts.py`), and `variants.py` chooses the parts from a trial's settings.

The records count tasks, assets, bidders, prizes, seats and rounds from 1, as people do.
"""
