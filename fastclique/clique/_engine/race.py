"""Search a dense graph by three methods in turn, giving most time to the one likely to end first.

Turns are counted in work, never in seconds, so one thread always gives the same answer.
"""

import numpy as np

from fastclique.clique._engine.branching import UNSTARTED
from fastclique.clique._engine.search import SLICE, Search, Slices
from fastclique.clique._engine.teams import BranchTeam, DollTeam, Wanderer
from fastclique.clique._engine.words import HIGHEST, LOWEST
from fastclique.clique._engine.workspace import Workspace, new_workspace, write_first_frame

_FIRST_TURN = 200_000


def race(
    search: Search, rows: np.ndarray, weights: np.ndarray, labels: np.ndarray, outside: int
) -> Slices:
    """Search these vertices. `outside` bounds the cliques that have any other vertex."""
    n = len(rows)

    def blank() -> Workspace:
        ws = new_workspace(n, weights, search.size, search.shared)
        search.watch(ws)
        return ws

    def loaded() -> Workspace:
        ws = blank()
        write_first_frame(ws, rows, weights, labels)
        return ws

    wanderer = Wanderer(search, loaded())
    wanderer.advance(min(n * (1000 + n // 8), 2 * SLICE))
    leader = loaded()
    leader.depth, leader.ceiling = UNSTARTED, max(min(search.ceiling, HIGHEST), LOWEST)
    branches = BranchTeam(search, leader, blank)
    branches.advance(_FIRST_TURN)
    search.ceiling = min(search.ceiling, max(leader.ceiling, outside))
    dolls = None
    while not branches.finished and search.record < leader.ceiling:
        yield
        if search.size is None and dolls is None:
            dolls = DollTeam(search, loaded())
            dolls.advance(_FIRST_TURN // 8)
        total = branches.work + (dolls.work if dolls else 0)
        turn = min(total // 4, SLICE)
        if wanderer.work < total // 16:
            wanderer.advance(turn // 4)
        elif dolls and _is_turn_of(dolls, branches):
            dolls.advance(min(dolls.work, turn))
            if dolls.finished:
                return
        else:
            branches.advance(turn)


def _is_turn_of(dolls: DollTeam, branches: BranchTeam) -> bool:
    if dolls.work < branches.work // 32:
        return True
    if branches.work < dolls.work // 16:
        return False
    return dolls.forecast() < 2 * branches.forecast()
