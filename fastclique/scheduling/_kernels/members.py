"""Who is a member of which station, and with what share.

A user who is not idle has one key pair. Each further pair of that user is a tie: a station where
it gains just as much. The shares of a user's pairs add up to 1.
"""

from math import inf

from fastclique._compile import step
from fastclique.scheduling._kernels.rows import fill
from fastclique.scheduling._kernels.workspace import NONE, SHARE_TOLERANCE, Workspace


@step()
def clear_members(ws: Workspace) -> None:
    """Make every user idle and every zone fixed, and queue every station."""
    for u in range(ws.users):
        ws.key[u] = NONE
    for j in range(ws.frame):
        ws.row_of[j] = NONE
    for b in range(ws.stations):
        ws.first_member[b] = NONE
    fill(ws.fixed, ws.frame, 1.0)
    ws.ties = ws.frees = ws.numbered = 0
    ws.rebuilt = NONE
    queue_all(ws)


@step()
def queue_all(ws: Workspace) -> None:
    for b in range(ws.stations):
        ws.queue[b] = b
        ws.queued[b] = 1
    ws.front = 0
    ws.waiting = ws.stations


@step(forceinline=True)
def enqueue(ws: Workspace, b: int) -> None:
    """The ring has a place to spare, so that this needs no branch."""
    back = ws.front + ws.waiting
    ws.queue[back - ws.stations - 1 if back > ws.stations else back] = b
    ws.waiting += 1 - ws.queued[b]
    ws.queued[b] = 1


@step(forceinline=True)
def dequeue(ws: Workspace) -> int:
    b = ws.queue[ws.front]
    ws.front = 0 if ws.front == ws.stations else ws.front + 1
    ws.waiting -= 1
    ws.queued[b] = 0
    return b


@step()
def join(ws: Workspace, p: int, u: int, b: int) -> None:
    """Make `p` the pair of this user and station, buying no free zone."""
    ws.user[p] = u
    ws.station[p] = b
    ws.weight[p] = 0.0
    ws.following[p] = ws.first_member[b]
    ws.first_member[b] = p
    ws.gain[b][u] = -inf
    for z in range(ws.zones):
        ws.above[p][z] = 0


@step()
def leave(ws: Workspace, p: int) -> None:
    """Take a pair off its station's list."""
    b = ws.station[p]
    before = ws.first_member[b]
    if before == p:
        ws.first_member[b] = ws.following[p]
    else:
        while ws.following[before] != p:
            before = ws.following[before]
        ws.following[before] = ws.following[p]


@step()
def adopt(ws: Workspace, u: int, b: int) -> None:
    """Give an idle user its key pair. Users never fall idle again, so number `u` is unused."""
    ws.key[u] = u
    ws.sibling[u] = u
    ws.share[u] = 1.0
    join(ws, u, u, b)


@step()
def add_tie(ws: Workspace, u: int, b: int) -> int:
    """A new last tie, with no share yet."""
    if ws.ties == ws.numbered:
        ws.tie[ws.ties] = ws.users + ws.ties
        ws.numbered += 1
    p, key = ws.tie[ws.ties], ws.key[u]
    ws.place[p] = ws.ties
    ws.ties += 1
    ws.share[p] = 0.0
    ws.sibling[p] = ws.sibling[key]
    ws.sibling[key] = p
    join(ws, p, u, b)
    return p


@step()
def remove_tie(ws: Workspace, p: int) -> None:
    """Its share goes to the key, and its place to the last tie."""
    leave(ws, p)
    before = key = ws.key[ws.user[p]]
    while ws.sibling[before] != p:
        before = ws.sibling[before]
    ws.sibling[before] = ws.sibling[p]
    ws.share[key] += ws.share[p]
    ws.weight[key] = 0.0
    ws.ties -= 1
    last = ws.tie[ws.ties]
    ws.tie[ws.place[p]] = last
    ws.place[last] = ws.place[p]
    ws.tie[ws.ties] = p


@step(forceinline=True)
def demote_key(ws: Workspace, key: int) -> None:
    """A key changes roles with the next of its user's ties."""
    heir = ws.sibling[key]
    ws.key[ws.user[key]] = heir
    ws.place[key] = ws.place[heir]
    ws.tie[ws.place[heir]] = key


@step(forceinline=True)
def shift_share(ws: Workspace, p: int, amount: float) -> None:
    """Move share from a user's key to its tie `p`."""
    key = ws.key[ws.user[p]]
    ws.share[p] += amount
    ws.share[key] -= amount
    ws.overdrawn |= (ws.share[p] < -SHARE_TOLERANCE) | (ws.share[key] < -SHARE_TOLERANCE)
    enqueue(ws, ws.station[p])
    enqueue(ws, ws.station[key])
