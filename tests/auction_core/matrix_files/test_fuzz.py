"""However a file of any format is damaged, it gives a sound matrix or an InputError."""

import io
import random
from collections.abc import Callable
from zipfile import ZipFile

import numpy as np
import pytest
from openpyxl import Workbook

from auction_core.errors import InputError
from auction_core.matrix_files import parse_matrix

PIECES = b'[ ] {} [] " , : - x 0 9 1e999 null true "\\ud800" () \x00 \xff < ='.split()
TEXTS = [
    b"Pilot\n,Drone,Ship\nPatrol,74,x\nRescue,12,40.5\n",
    b"2\n 5 6 7\n 8\n",
    b'[["", "A", "B"], ["P", 74, "x"], ["R", 1.5, 2]]',
    b'{"benefits": [[74, "x"], [1.5, 2]], "tasks": ["P", "R"], "assets": [0, 1]}',
    b'{"A": {"P": 74, "R": 12}, "B": {"P": 85, "R": 40}}',
    b'{"task": ["P", "R"], "A": [74, 12]}',
    b'{"schema": {"primaryKey": ["id"]}, "data": [{"id": 0, "A": 5}, {"id": 1, "A": 6}]}',
]


def damaged(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.randint(1, 2)):
        start = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.randbytes(1), rng.choice(PIECES)])
        data = data[:start] + piece + data[start + rng.choice([0, len(piece), 1, 4]) :]
    return data


def text(rng: random.Random) -> bytes:
    return damaged(rng.choice(TEXTS), rng)


def npy(rng: random.Random) -> bytes:
    file = io.BytesIO()
    np.save(file, np.full((3, 3), 7, rng.choice(["f2", ">f8", "u8", "c8", "longdouble", "?"])))
    return damaged(file.getvalue(), rng)


def workbook(rng: random.Random) -> bytes:
    book, sound, file = Workbook(), io.BytesIO(), io.BytesIO()
    for row in [[None, "A", "B"], ["P", 74, "x"], ["R", 1.5, 0]]:
        book.active.append(row)
    book.save(sound)
    with ZipFile(sound) as source, ZipFile(file, "w") as target:
        victim = rng.choice(["sheet1.xml", "workbook.xml", "styles.xml", "the archive"])
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, damaged(content, rng) if name.endswith(victim) else content)
    return damaged(file.getvalue(), rng) if victim == "the archive" else file.getvalue()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("make", "count"), [(text, 3_000), (npy, 1_500), (workbook, 100)])
def test_damaged_files_give_a_sound_matrix_or_an_input_error(
    make: Callable[[random.Random], bytes], count: int
) -> None:
    for seed in range(count):
        try:
            matrix = parse_matrix(make(random.Random(seed)), "m", max_side=4)
        except InputError as error:
            str(error).encode()  # it can be shown
            continue
        tasks, assets = matrix.values.shape
        assert matrix.values.dtype in (np.int64, np.float64)
        assert np.isfinite(matrix.values).all()
        assert matrix.forbidden is None or not matrix.values[matrix.forbidden].any()
        assert matrix.tasks is None or len(matrix.tasks) == tasks
        assert matrix.assets is None or len(matrix.assets) == assets
