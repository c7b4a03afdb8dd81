from types import SimpleNamespace

import pytest


@pytest.fixture(params=["boxes", "sinrs"])
def only(request, monkeypatch):
    """One way to bound a zone, with no local search to hand it the optimum."""
    from fastclique.power.joint._local.search import Search
    from fastclique.power.joint._proof.zones import ZoneSearch

    for name in ("_by_boxes", "_by_sinrs"):
        monkeypatch.setattr(ZoneSearch, name, getattr(ZoneSearch, f"_by_{request.param}"))
    for name in ("wmmse", "improve"):
        monkeypatch.setattr(Search, name, lambda *_: None)
    return SimpleNamespace(gap=1e-3)
