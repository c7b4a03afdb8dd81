"""Links that could trade places without changing the problem are searched in one order only."""

from fastclique._compile import fused, routine
from fastclique.power.links._kernels.workspace import Workspace


@fused
def _alike(ws: Workspace, i: int, j: int) -> bool:
    if ws.own[i] != ws.own[j] or ws.weight[i] != ws.weight[j] or ws.floor[i] != ws.floor[j]:
        return False
    for other in range(ws.links):
        image = j if other == i else i if other == j else other
        if ws.into[i][other] != ws.into[j][image] or ws.out_of[i][other] != ws.out_of[j][image]:
            return False
    return True


@routine
def find_elders(ws: Workspace) -> None:
    """Give each link the nearest earlier one that is like it, or else itself."""
    ws.symmetric = 0
    for j in range(ws.links):
        ws.elder[j] = j
        for i in range(j - 1, -1, -1):
            if _alike(ws, i, j):
                ws.elder[j], ws.symmetric = i, 1
                break


@routine
def order_alike(ws: Workspace) -> None:
    """Some optimum gives no link a higher SINR than its elder."""
    for j in range(ws.links):
        ws.high[j] = min(ws.high[j], ws.high[ws.elder[j]])
    for j in range(ws.links - 1, -1, -1):
        ws.low[ws.elder[j]] = max(ws.low[ws.elder[j]], ws.low[j])
