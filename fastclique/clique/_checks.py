"""Moved to `fastclique._graphs.checks`."""

from fastclique._graphs.checks import *  # noqa: F403
