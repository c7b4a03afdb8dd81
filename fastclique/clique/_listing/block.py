"""Many cliques in three arrays."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class CliqueBlock:
    """Some cliques, without an object for each. `len` counts them.

    Attributes:
        vertices: Those of the first clique, then of the second, and so on, in the graph's labels.
        starts: (len + 1,): clique i is `vertices[starts[i]:starts[i + 1]]`.
        weights: (len,): each clique's weight.

    >>> (block,) = fc.find_clique_blocks(fc.Graph.from_edges(3, [(0, 1)]), min_weight=2)
    >>> block, block.vertices.tolist(), block.starts.tolist(), block.weights.tolist()
    (CliqueBlock(1 clique), [0, 1], [0, 2], [2])
    """

    vertices: np.ndarray
    starts: np.ndarray
    weights: np.ndarray

    def __len__(self) -> int:
        return len(self.weights)

    def tolist(self) -> list[list[Any]]:
        """Each clique as a list of its vertices.

        >>> sorted(next(fc.find_clique_blocks(fc.Graph.from_edges(3, [(0, 1)]))).tolist())
        [[0, 1], [2]]
        """
        vertices = self.vertices.tolist()
        return [vertices[start:stop] for start, stop in itertools.pairwise(self.starts.tolist())]

    def _where(self, kept: np.ndarray) -> "CliqueBlock":
        if kept.all():
            return self
        sizes = np.diff(self.starts)
        starts = np.concatenate([[0], sizes[kept].cumsum()])
        return CliqueBlock(self.vertices[kept.repeat(sizes)], starts, self.weights[kept])

    def __repr__(self) -> str:
        return f"CliqueBlock({len(self):,} clique{'s' * (len(self) != 1)})"
