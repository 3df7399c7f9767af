"""This package reads users' benefit matrices, in which tasks are rows and assets are columns."""

from auction_core.matrix_files.limits import MAX_SIDE, max_bytes
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.options import ReadingOptions
from auction_core.matrix_files.reading import parse_matrix, read_matrix

__all__ = ["MAX_SIDE", "Matrix", "ReadingOptions", "max_bytes", "parse_matrix", "read_matrix"]
