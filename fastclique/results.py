"""What the solvers return. The kernels and their twins share these types."""

from dataclasses import dataclass
from typing import Any, Literal

__all__ = ["Clique"]

Status = Literal["optimal", "time_limit", "heuristic", "interrupted"]


@dataclass(frozen=True, repr=False)
class Clique:
    """A clique, or an independent set, with the bound that proves how good it is.

    Attributes:
        vertices: Vertex numbers in rising order, or the graph's own labels if it has them.
        weight: Their total weight: an `int` for integer weights, else a `float`.
        bound: No clique weighs more. It is valid after an early stop too.
        status: "optimal", "time_limit", or "interrupted" after Ctrl-C.

    >>> fc.max_weight_clique(fc.Graph.from_edges(3, [(0, 1)]), weights=[2, 2, 3])
    Clique(2 vertices, weight=4, optimal)
    """

    vertices: list[Any]
    weight: int | float
    bound: int | float
    status: Status

    @property
    def optimal(self) -> bool:
        """Whether the search proved that no clique is heavier."""
        return self.status == "optimal"

    def __repr__(self) -> str:
        count = "1 vertex" if len(self.vertices) == 1 else f"{len(self.vertices)} vertices"
        bound = "" if self.optimal else f"bound={self.bound}, "
        return f"Clique({count}, weight={self.weight}, {bound}{self.status})"
