import pytest

from auction_core.solver.exact import matching, opening


@pytest.fixture(params=["as shipped", "always by shortlists"])
def either_method(request, monkeypatch):
    """Matrices small enough to test by the hundred would otherwise never reach the shortlists."""
    if request.param == "always by shortlists":
        monkeypatch.setattr(matching, "SMALL", 0)
        monkeypatch.setattr(opening, "SHARED_CELLS", 100**2)
