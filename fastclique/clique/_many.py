"""`max_weight_clique_many`: small graphs go to their kernel in batches, which threads share."""

from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event
from typing import Any

from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph
from fastclique.clique._heaviest import answer, batches, proved, takes_small_route
from fastclique.clique._options import Options
from fastclique.results import Clique

_BATCH = (
    128  # graphs with rows of one word; each can take a millisecond, and Ctrl-C waits for them all
)


def max_weight_clique_many(
    graphs: Iterable[Any],
    weights: Any = None,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
) -> list[Clique]:
    """`max_weight_clique` for each of many graphs, with the same results on any `workers`.

    Args:
        graphs: Graphs of any kinds and sizes, or an (N, n, n) stack of adjacency matrices.
        weights: A sequence with the `weights` of each graph, or an attribute's name, or 1, for all.
        size: Ask for exactly this many vertices in every graph.
        time_limit: Seconds for each graph.
        workers: Threads. Each takes whole graphs.

    An error names the graph that caused it. Ctrl-C raises a plain `KeyboardInterrupt`.

    >>> graphs = [fc.Graph.from_edges(3, edges) for edges in ([(0, 1)], [(0, 1), (1, 2), (0, 2)])]
    >>> [best.vertices for best in fc.max_weight_clique_many(graphs, workers=2)]
    [[0, 1], [0, 1, 2]]
    """
    options = Options.checked(size, time_limit, workers, None)
    job = _Job(_converted(graphs, weights), options.size, time_limit)
    try:
        if options.workers == 1:
            job.work()
        else:
            _share_out(job, min(options.workers, len(job.graphs)))
    except KeyboardInterrupt:
        raise KeyboardInterrupt from None  # one graph's best clique is no result for all
    return job.results()


def _converted(graphs: Any, weights: Any) -> list[Graph]:
    is_one_graph = hasattr(graphs, "edges") or hasattr(graphs, "keys") or hasattr(graphs, "vs")
    if is_one_graph or isinstance(graphs, str) or not isinstance(graphs, Iterable):
        raise ValueError(
            f"graphs must be a sequence of graphs, not this {type(graphs).__name__}. For one "
            "graph, use max_weight_clique."
        )
    graphs = list(graphs)
    is_shared = isinstance(weights, str) or not isinstance(weights, Iterable)
    weights = [weights] * len(graphs) if is_shared else list(weights)
    if len(weights) != len(graphs):
        raise ValueError(f"weights has {len(weights)} entries for {len(graphs)} graphs.")
    converted: list[Graph] = []
    try:
        converted.extend(map(as_graph, graphs, weights))
    except ValueError as error:
        raise type(error)(f"graphs[{len(converted)}]: {error}") from None
    return converted


class _Job:
    """The graphs, and their answers so far. Any number of threads may `work` at once."""

    def __init__(self, graphs: list[Graph], size: int | None, time_limit: Any) -> None:
        self.graphs, self._size, self._time_limit = graphs, size, time_limit
        self.stopped = Event()
        self._answers: dict[int, Clique] = {}
        self._errors: dict[int, Exception] = {}
        alike, parts = defaultdict(list), []
        for index, graph in enumerate(graphs):
            if takes_small_route(graph, size, False):
                alike[graph._rows.shape[1], graph._weights.dtype].append(index)
            else:
                parts.append([index])
        for (words, _), indices in alike.items():
            count = _BATCH // max(words, 1) ** 2
            parts += [indices[at : at + count] for at in range(0, len(indices), count)]
        self._parts = iter(sorted(parts))

    def work(self) -> None:
        for part in self._parts:
            for index in self._solve_batch(part) if len(part) > 1 else part:
                if self.stopped.is_set() or index > min(self._errors.copy(), default=index):
                    break
                options = Options.checked(self._size, self._time_limit, 1, None)
                options = replace(options, stopped=self.stopped)
                try:
                    self._answers[index] = answer(self.graphs[index], options, None, False)
                except (ValueError, TimeoutError) as error:
                    self._errors[index] = error
            if self.stopped.is_set():
                return

    def results(self) -> list[Clique]:
        """Or the error of the first graph that has one, whichever thread came to it when."""
        if self._errors:
            index = min(self._errors)
            raise type(self._errors[index])(f"graphs[{index}]: {self._errors[index]}")
        return [self._answers[index] for index in range(len(self.graphs))]

    def _solve_batch(self, part: list[int]) -> list[int]:
        """Returns the graphs that the kernel declined."""
        graphs, declined = [self.graphs[index] for index in part], []
        rows, weights = [graph._rows for graph in graphs], [graph._weights for graph in graphs]
        answers = batches().solve_batch(rows, weights, self._size)
        for index, graph, found in zip(part, graphs, answers, strict=True):
            if found is None:
                declined.append(index)
            else:
                self._answers[index] = proved(graph, *found)
        return declined


def _share_out(job: _Job, workers: int) -> None:
    """This thread works too, and is the one that sees Ctrl-C."""
    with ThreadPoolExecutor(max(workers - 1, 1), "fastclique") as pool:
        try:
            others = [pool.submit(job.work) for _ in range(workers - 1)]
            job.work()
            for other in others:
                other.result()
        finally:
            job.stopped.set()
