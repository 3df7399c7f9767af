"""What Park, An, Pattipati and Kleinman ran and published, in their section IV."""

from auction_core.structures import Kind

STRUCTURES: tuple[Kind, ...] = ("horizontal", "vertical", "block-diagonal", "checkerboard")
RUNS = 100
DMS = range(2, 11)
CASE_1_SIZE = 800
CASE_2_DMS = 5
CASE_2_SIZES = range(160, 801, 160)
CASE_3_SIZES = range(30, 811, 30)
"""The paper gives the first and the last size, but not the step."""

# Each row is in the order of STRUCTURES. Delays are in seconds.
BEST_DMS = (5, 5, 6, 5)
TABLE_1_CENTRALIZED = 24.7
TABLE_1_DELAYS = {
    2: (12.03, 8.96, 12.14, 12.24),
    4: (8.98, 7.25, 8.91, 9.39),
    5: (8.70, 7.17, 8.58, 8.73),
    6: (8.75, 7.33, 8.68, 8.78),
    8: (8.87, 7.63, 8.88, 8.87),
}
TABLE_1_SPEEDUPS = {
    2: (2.0, 2.0, 2.0, 2.0),
    4: (2.7, 2.7, 2.8, 2.6),
    5: (2.9, 2.9, 2.9, 2.8),
    6: (2.8, 2.8, 2.9, 2.8),
    8: (2.8, 2.8, 2.8, 2.8),
    10: (2.6, 2.6, 2.7, 2.6),
}
TABLE_2_CENTRALIZED = {160: 0.09, 320: 0.12, 480: 0.07, 640: 4.55, 800: 24.78}
TABLE_2_DELAYS = {
    480: (0.04, 0.04, 0.05, 0.06),
    640: (1.90, 1.57, 2.04, 1.41),
    800: (8.70, 7.17, 8.58, 8.73),
}
TABLE_2_SPEEDUPS = {
    480: (1.9, 1.9, 1.5, 1.2),
    640: (2.3, 2.8, 2.2, 3.1),
    800: (2.7, 3.3, 2.8, 2.4),
}
