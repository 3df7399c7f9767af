import pytest

from tests.servers import Site
from tests.sockets import Seat, finish
from tests.visitors import Visitor


@pytest.mark.parametrize("matrix", ["random", "mission"])
def test_the_first_game_compiles_nothing(tmp_path, matrix):
    cache = tmp_path / "compiled"
    game = {"structure": "horizontal", "matrix": matrix, "people": ["1"], "pace": "0.2"}
    with (
        Site(tmp_path, NUMBA_CACHE_DIR=str(cache)).start("demo") as site,
        Visitor(site) as visitor,
        Seat(str(visitor.submit("/", game).url)) as seat,
    ):
        finish(seat)
    assert not cache.exists()
