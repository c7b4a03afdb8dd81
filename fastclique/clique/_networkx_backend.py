"""What `nx.max_weight_clique(G, backend="fastclique")` calls. It keeps NetworkX's contract."""

import numbers
from typing import Any

from fastclique._graphs.checks import SumOverflowError
from fastclique.clique._heaviest import max_weight_clique

_FEW_NODES, _FEW_EDGES = 200, 1000


class _Interface:
    """The names that NetworkX looks for on a back end."""

    @staticmethod
    def convert_from_nx(graph: Any, **_: Any) -> Any:
        """NetworkX caches what this returns, and a copy would miss later changes of weight."""
        return graph

    @staticmethod
    def convert_to_nx(result: Any, **_: Any) -> Any:
        return result

    @staticmethod
    def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
        """Asked under `backend_priority` only. A string gives the reason for a no."""
        graph = args[0] if args else kwargs["G"]
        if len(graph) <= _FEW_NODES and graph.number_of_edges() <= _FEW_EDGES:
            return "NetworkX solves so small a graph in less time than compiled code takes to load"
        return True

    @staticmethod
    def max_weight_clique(
        G: Any, weight: Any = "weight", *, workers: int = 1
    ) -> tuple[list[Any], int]:
        # Nothing was converted, so NetworkX need not warn of a stale copy at the next call.
        # A graph that was pickled by NetworkX 3.2 has no cache.
        (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("fastclique", None)
        weights = [1 if weight is None else _integer_weight(G, node, weight) for node in G]
        try:
            best = max_weight_clique(G, weights, workers=workers)
        except SumOverflowError as error:
            # Under `backend_priority` this hands over to NetworkX, whose integers have no limit.
            raise NotImplementedError(str(error)) from None
        return best.vertices, int(best.weight)


def _integer_weight(graph: Any, node: Any, attribute: Any) -> numbers.Integral:
    if attribute not in graph.nodes[node]:
        raise KeyError(f"Node {node!r} has no attribute {attribute!r}. Pass weight=None for ones.")
    value = graph.nodes[node][attribute]
    if not isinstance(value, numbers.Integral):
        raise ValueError(
            f"Node {node!r} weighs {value!r}, and NetworkX's function takes integers only. "
            "fastclique.max_weight_clique takes floats too."
        )
    return value


interface = _Interface()
