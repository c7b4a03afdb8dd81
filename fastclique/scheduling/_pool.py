"""Work spaces kept for reuse, since making one costs more than a small solve.

A thread pops a work space from its shape's list, and appends it again when done. Both steps are
atomic, so there is no lock: none to wait for, and none for `fork` to copy while it is held.
"""

from collections.abc import Callable
from typing import Any

_MOST_BYTES = 512 << 20  # of address space: most searches touch a small part of a large one
_MOST_SHAPES = 64

Shape = tuple[int, ...]


class Pool:
    def __init__(self, make: Callable[..., Any]) -> None:
        self._make = make
        self._idle: dict[Shape, list[Any]] = {}
        self._bytes = 0

    def take(self, shape: Shape) -> tuple[Any, list[Any]]:
        """A work space, and the list to append it to afterwards."""
        try:
            idle = self._idle[shape]
            return idle.pop(), idle
        except LookupError:
            workspace = self._make(*shape)
        size = workspace.nbytes()
        if size > _MOST_BYTES:
            return workspace, []
        if self._bytes + size > _MOST_BYTES or len(self._idle) >= _MOST_SHAPES:
            self._idle, self._bytes = {}, 0
        self._bytes += size
        return workspace, self._idle.setdefault(shape, [])
