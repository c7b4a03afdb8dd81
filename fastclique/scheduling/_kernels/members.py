"""Who is a member of which station, and with what share.

A user who is not idle has one key pair. Each further pair of that user is a tie: a station where
it gains just as much. The shares of a user's pairs add up to 1.
"""

from math import inf

from fastclique._compile import step
from fastclique.scheduling._kernels.rows import fill
from fastclique.scheduling._kernels.state import (
    NONE,
    SHARE_TOLERANCE,
    Basis,
    Problem,
)

_TRACE = 2.0**-48  # of a typical benefit


@step()
def clear_members(problem: Problem, basis: Basis) -> None:
    """Make every user idle and every zone fixed, and queue every station."""
    for u in range(problem.users):
        basis.key[u] = NONE
    for j in range(problem.frame):
        basis.row_of[j] = NONE
    for b in range(problem.stations):
        basis.first_member[b] = NONE
    fill(basis.fixed, problem.frame, 1.0)
    basis.ties = basis.frees = basis.numbered = 0
    basis.rebuilt = NONE
    queue_all(basis)


@step()
def queue_all(basis: Basis) -> None:
    for b in range(basis.stations):
        basis.queue[b] = b
        basis.queued[b] = 1
    basis.front = 0
    basis.waiting = basis.stations


@step(forceinline=True)
def enqueue(basis: Basis, b: int) -> None:
    """The ring has a place to spare, so that this needs no branch."""
    back = basis.front + basis.waiting
    basis.queue[back - basis.stations - 1 if back > basis.stations else back] = b
    basis.waiting += 1 - basis.queued[b]
    basis.queued[b] = 1


@step(forceinline=True)
def dequeue(basis: Basis) -> int:
    b = basis.queue[basis.front]
    basis.front = 0 if basis.front == basis.stations else basis.front + 1
    basis.waiting -= 1
    basis.queued[b] = 0
    return b


@step()
def join(problem: Problem, basis: Basis, p: int, u: int, b: int) -> None:
    """Make `p` the pair of this user and station, buying no free zone."""
    basis.user[p] = u
    basis.station[p] = b
    basis.weight[p] = 0.0
    basis.following[p] = basis.first_member[b]
    basis.first_member[b] = p
    basis.gain[b][u] = -inf
    for z in range(problem.zones):
        basis.above[p][z] = 0


@step()
def leave(basis: Basis, p: int) -> None:
    """Take a pair off its station's list."""
    b = basis.station[p]
    before = basis.first_member[b]
    if before == p:
        basis.first_member[b] = basis.following[p]
    else:
        while basis.following[before] != p:
            before = basis.following[before]
        basis.following[before] = basis.following[p]


@step()
def adopt(problem: Problem, basis: Basis, u: int, b: int) -> None:
    """Give an idle user its key pair. Users never fall idle again, so number `u` is unused."""
    basis.key[u] = u
    basis.sibling[u] = u
    basis.share[u] = 1.0
    join(problem, basis, u, u, b)
    yield_to_idle(problem, basis, u)


@step(forceinline=True)
def yield_to_idle(problem: Problem, basis: Basis, u: int) -> None:
    """A trace of profit lets an idle user with the same benefits stop a move before this member.

    The member would need a tie, and users who weigh nothing would all end up tied in one chain.
    """
    basis.profit[u] = basis.profit[u] or _TRACE * problem.scale / problem.frame


@step()
def add_tie(problem: Problem, basis: Basis, u: int, b: int) -> int:
    """A new last tie, with no share yet."""
    if basis.ties == basis.numbered:
        basis.tie[basis.ties] = problem.users + basis.ties
        basis.numbered += 1
    p, key = basis.tie[basis.ties], basis.key[u]
    basis.place[p] = basis.ties
    basis.ties += 1
    basis.share[p] = 0.0
    basis.sibling[p] = basis.sibling[key]
    basis.sibling[key] = p
    join(problem, basis, p, u, b)
    return p


@step()
def remove_tie(basis: Basis, p: int) -> None:
    """Its share goes to the key, and its place to the last tie."""
    leave(basis, p)
    before = key = basis.key[basis.user[p]]
    while basis.sibling[before] != p:
        before = basis.sibling[before]
    basis.sibling[before] = basis.sibling[p]
    basis.share[key] += basis.share[p]
    basis.weight[key] = 0.0
    basis.ties -= 1
    last = basis.tie[basis.ties]
    basis.tie[basis.place[p]] = last
    basis.place[last] = basis.place[p]
    basis.tie[basis.ties] = p


@step(forceinline=True)
def demote_key(basis: Basis, key: int) -> None:
    """A key changes roles with the next of its user's ties."""
    heir = basis.sibling[key]
    basis.key[basis.user[key]] = heir
    basis.place[key] = basis.place[heir]
    basis.tie[basis.place[heir]] = key


@step(forceinline=True)
def shift_share(basis: Basis, p: int, amount: float) -> None:
    """Move share from a user's key to its tie `p`."""
    key = basis.key[basis.user[p]]
    basis.share[p] += amount
    basis.share[key] -= amount
    basis.overdrawn |= (basis.share[p] < -SHARE_TOLERANCE) | (basis.share[key] < -SHARE_TOLERANCE)
    enqueue(basis, basis.station[p])
    enqueue(basis, basis.station[key])
