import signal

import pytest
from hypothesis import HealthCheck, settings

from fastclique import _backend

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def ctrl_c():
    """A run in the background ignores SIGINT, and the tests that send it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=["numba", "reference"])
def backend(request, monkeypatch):
    """Run a test on the kernels, then on their plain-Python twins."""
    monkeypatch.setattr(_backend, "use_reference", request.param == "reference")
    monkeypatch.setenv("FASTCLIQUE_BACKEND", request.param)
    return request.param
