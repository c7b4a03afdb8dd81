from types import SimpleNamespace

import pytest

# The gap that each is asked for. The ladder of the tolls hides a narrow one.
GAPS = {"boxes": 1e-3, "sinrs": 1e-3, "tolls": 0.05}


@pytest.fixture(params=GAPS)
def only(request, monkeypatch):
    """One way to bound a zone, with no local search to hand it the optimum."""
    from fastclique.power.joint._local.search import Search
    from fastclique.power.joint._proof.zones import ZoneSearch

    way = getattr(ZoneSearch, f"_by_{request.param}")
    for name in GAPS:
        monkeypatch.setattr(ZoneSearch, f"_by_{name}", way)
    for name in ("wmmse", "improve"):
        monkeypatch.setattr(Search, name, lambda *_: None)
    return SimpleNamespace(gap=GAPS[request.param], exact=request.param != "tolls")
