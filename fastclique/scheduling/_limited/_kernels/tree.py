"""The branches. The search dives until a node closes, then takes the open node of highest bound."""

from math import inf

from fastclique._compile import step
from fastclique._compile.struct import FloatRows, Floats, Ints, Struct
from fastclique.scheduling._limited._kernels.problem import Problem
from fastclique.scheduling._limited._kernels.program import NONE, Program
from fastclique.scheduling._limited._kernels.ranking import pop, push
from fastclique.scheduling._limited._kernels.simplex import settle

_WHOLE = 1e-6


class Tree(Struct):
    room: int  # for nodes
    count: int  # of nodes. The root is 0; an odd node puts a user on a station, the next bars it.
    node: int  # the one being searched
    bound: float  # its bound
    closed: float  # the highest bound of a closed node
    troubles: int  # how often this node's program has failed to settle it
    doubted: int  # whether its objective was low enough to close it, and its prices were not
    due: int  # the work at which to appraise the prices, whatever the program's state
    rounds: int  # appraisals since the bound last fell

    parent: Ints  # from here on, an entry for each node
    share: Ints  # the column that it fixes
    distance: Floats  # how far that moves the column
    opening: Floats  # its parent's bound
    stamp: Ints
    open_bounds: Floats  # a heap
    open_nodes: Ints  # negated, so that the latest of equals comes first
    open_count: int

    losses: FloatRows  # (variable, way): what branches have cost for each unit of distance
    trials: FloatRows  # and their number. The row of variable 0 holds those of all.

    def make_room(self, nodes: int) -> None:
        if nodes > self.room:
            names = ("parent", "share", "distance", "opening", "stamp", "open_bounds", "open_nodes")
            self.allocate(**dict.fromkeys(names, nodes)).room = nodes


open_tree = Tree.opener()


@step()
def most_telling(problem: Problem, lp: Program, tree: Tree) -> int:
    """The split share whose two branches promise to lower the bound most, or NONE."""
    chosen, best = NONE, -1.0
    for v in range(lp.count):
        level = lp.level[v]
        if (level > _WHOLE) & (level < 1 - _WHOLE) & (problem.place_of[v] >= problem.frame):
            score = _promise(problem, tree, v, 0) * _promise(problem, tree, v, 1)
            if score * level * (1 - level) > best:
                chosen, best = v, score * level * (1 - level)
    lp.work += lp.count
    return chosen


@step(forceinline=True)
def _promise(problem: Problem, tree: Tree, v: int, way: int) -> float:
    known = v if tree.trials[v][way] else 0
    return tree.losses[known][way] / (tree.trials[known][way] + 1e-9) / problem.typical + 1e-6


@step()
def learn(tree: Tree, bound: float) -> None:
    """Note what the branch into this node has cost."""
    node = tree.node
    if node:
        loss, way = max(tree.opening[node] - bound, 0.0) / tree.distance[node], node & 1
        for v in range(0, tree.share[node] + 1, tree.share[node]):
            tree.losses[v][way] += loss
            tree.trials[v][way] += 1.0


@step()
def branch(problem: Problem, lp: Program, tree: Tree, share: int) -> None:
    """Go on with the user on that station, and keep the other way for later."""
    first = tree.count
    tree.count += 2
    for node in range(first, first + 2):
        tree.parent[node], tree.share[node], tree.opening[node] = tree.node, share, tree.bound
        tree.distance[node] = abs((node & 1) - lp.level[share])
        tree.stamp[node] = NONE
    tree.open_count = push(
        tree.open_bounds, tree.open_nodes, tree.open_count, tree.bound, -(first + 1)
    )
    _go_to(problem, lp, tree, first)


@step()
def next_node(problem: Problem, lp: Program, tree: Tree, cutoff: float) -> bool:
    """Go to the best open node. False if that cannot beat the cutoff."""
    if tree.open_count == 0 or tree.open_bounds[0] <= cutoff:
        tree.bound = tree.open_bounds[0] if tree.open_count else -inf
        tree.open_count = 0
        return False
    node = -tree.open_nodes[0]
    tree.open_count = pop(tree.open_bounds, tree.open_nodes, tree.open_count)
    _go_to(problem, lp, tree, node)
    return True


@step()
def _go_to(problem: Problem, lp: Program, tree: Tree, target: int) -> None:
    """Undo the branches up to the common ancestor, and take those down from it."""
    node = target
    while node:
        tree.stamp[node] = target
        node = tree.parent[node]
    common = tree.node
    while common and tree.stamp[common] != target:
        _fix(problem, lp, tree.share[common], 0.0, 1.0)
        common = tree.parent[common]
    node = target
    while node != common:
        _fix(problem, lp, tree.share[node], float(node & 1), float(node & 1))
        node = tree.parent[node]
    tree.node, tree.bound = target, tree.opening[target]
    tree.troubles = tree.doubted = tree.rounds = 0


@step()
def _fix(problem: Problem, lp: Program, share: int, lower: float, upper: float) -> None:
    u, b = problem.user_of[share], problem.place_of[share] - problem.frame
    if lower != lp.lower[share]:
        problem.bound_to[u] = b if lower else NONE
    problem.barred[u][b] = upper == 0
    lp.lower[share], lp.upper[share] = lower, upper
    settle(lp, share)
