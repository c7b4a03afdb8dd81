"""Load a graph into a work space, in the order that a proof wants. A large one takes slices."""

import numpy as np

from fastclique._graphs.storage import clear_diagonal, pack
from fastclique.clique._choice import SLICE
from fastclique.clique._drivers.state import Slices, Subgraph
from fastclique.clique._kernels.frames import arrange
from fastclique.clique._kernels.sets import row_width
from fastclique.clique._kernels.workspace import Workspace, plain_frame_length


def load_for_branches(ws: Workspace, graph: Subgraph) -> Slices:
    """The lightest neighbourhoods come last."""
    _write_first_frame(ws, graph)
    yield from _peel(ws, np.zeros(len(graph), np.int64), 1)
    yield from _push(ws, len(graph))


def load_for_dolls(ws: Workspace, graph: Subgraph) -> Slices:
    """The lightest vertices come first, and among equals, the heaviest neighbourhood."""
    _write_first_frame(ws, graph)
    n, rough = len(graph), (graph.weights >> ws.shift) - ws.base
    yield from _peel(ws, -(rough << 31 + ws.number_bits), -1)
    ws.order[:n] = ws.order[:n][::-1]
    yield from _push(ws, n)


def _write_first_frame(ws: Workspace, graph: Subgraph) -> None:
    n, words = len(graph), row_width(len(graph))
    ws.arena[:3] = n, words, plain_frame_length(n, words)
    _, weights, labels, apart = ws.parts(0)
    weights[:], labels[:] = graph.weights, graph.labels
    everyone = pack(np.ones(n, bool))
    used = apart.view(np.uint64)[:, : len(everyone)]
    np.bitwise_xor(graph.rows, everyone, out=used)
    clear_diagonal(used)
    ws.pools[0, : len(everyone)] = everyone.view(np.int64)


def _peel(ws: Workspace, keys: np.ndarray, sign: int) -> Slices:
    """Fill `order` from the first frame, as `frames.peel` does."""
    n = len(keys)
    ws.order[:n], ws.keys[:n], ws.spare[0] = np.arange(n), keys + np.arange(n), ws.pools[0]
    yield from _in_slices(ws, sign, 2 * n, n // 4 + 1)


def _push(ws: Workspace, n: int) -> Slices:
    """Copy the first frame to a second, in `order`."""
    return _in_slices(ws, 0, row_width(n), 16 * n)


def _in_slices(ws: Workspace, sign: int, steps: int, step_work: int) -> Slices:
    stride = SLICE // step_work + 1
    for start in range(0, steps, stride):
        if start:
            yield
        arrange(ws.handle, sign, start, min(start + stride, steps))
