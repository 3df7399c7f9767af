"""The game: three pure functions, `decide`, `apply` and `observe`, and the records between them.

Records count tasks, assets, bidders, prizes, seats and rounds from 1, as people do.
"""
