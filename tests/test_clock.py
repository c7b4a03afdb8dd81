"""Time limits, progress and the notice of a long search, on a clock that the test moves."""

import io
import math
from types import SimpleNamespace

import pytest

from fastclique import _clock


@pytest.fixture
def wall(monkeypatch):
    wall = SimpleNamespace(seconds=100.0)
    monkeypatch.setattr(_clock, "time", SimpleNamespace(monotonic=lambda: wall.seconds))
    monkeypatch.setattr(_clock, "_pauses", _clock._Pauses())
    return wall


def heard(monkeypatch, wall, *, terminal, **options):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stream)
    watch = _clock.Watch(**options)
    for _ in range(10):
        wall.seconds += 1
        watch.report(-math.inf if wall.seconds < 103 else 7, 9.5)
    return stream.getvalue().splitlines()


def test_a_pause_within_a_pause_is_taken_off_once(wall):
    watch = _clock.Watch(2.0)
    with _clock.paused(), _clock.paused():
        wall.seconds += 50
    wall.seconds += 1
    assert (watch.expired(), watch.seconds_left()) == (False, 1.0)
    wall.seconds += 1
    assert (watch.expired(), watch.seconds_left()) == (True, 0.0)


def test_a_terminal_learns_of_time_limit_each_time_a_search_doubles_its_age(monkeypatch, wall):
    lines = heard(monkeypatch, wall, terminal=True, time_limit=None)
    assert [line.split()[3] for line in lines] == ["2", "4", "8"]
    assert "nothing is found yet" in lines[0] and "is 7, and the bound is 9.5" in lines[1]
    assert all("time_limit" in line for line in lines)


@pytest.mark.parametrize(
    "case",
    [
        {"terminal": False, "time_limit": None},
        {"terminal": True, "time_limit": 60},
        {"terminal": True, "time_limit": None, "progress": max},
    ],
)
def test_a_log_or_a_caller_who_expects_a_wait_hears_nothing(monkeypatch, wall, case):
    assert heard(monkeypatch, wall, **case) == []
