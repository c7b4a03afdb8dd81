"""Moved to `fastclique._graphs.storage`."""

from fastclique._graphs.storage import *  # noqa: F403
