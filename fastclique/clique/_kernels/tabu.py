"""A tabu search for a heavy clique, early: the heavier the record, the more the proof prunes.

Each move pushes in the vertex that gains most, and throws out the members that it is not adjacent
to. Those may not come back for a few moves. Now and then a random vertex is pushed in instead.
"""

from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.struct import IntRows, Ints
from fastclique.clique._kernels.tables import Carved
from fastclique.clique._kernels.words import (
    HIGHEST,
    LOWEST,
    add_where,
    bit,
    max_where,
    raise_to,
    without_lowest,
)
from fastclique.clique._kernels.workspace import RECORD

CALENDAR = 128  # longer than any ban
_SHORTEST_BAN, _BAN_SPREAD = 3, 8  # a large clique has more short cycles, and widens the spread
_PATIENCE, _PATIENCE_PER_MEMBER = 200, 20  # moves without progress before a fresh start
_WHIM = 40  # one move in this many is random
_DEAREST_WHIM = 16  # members' worth: a large clique would not win back more before the next whim


class Tabu(Carved):
    """One thread's search. The fields before `work` are the same for all threads."""

    n: int
    words: int
    rows: IntRows
    everyone: Ints
    weights: Ints
    wanted: int  # the vertices that a clique must have, or ANY_SIZE
    number_bits: int
    scores: Ints  # rough weights, with the low bits clear for a vertex's number
    shared: Ints

    work: int
    moves: int
    random: int
    size: int
    score: int  # of the clique
    best_score: int  # since the last fresh start
    best_move: int
    gains: Ints  # a vertex's score less those of the members that it would throw out
    inside: Ints
    members: Ints  # `inside` as a list, when it is weighed
    allowed: Ints  # neither inside nor banned
    releases: Ints  # a set for each move of the calendar: the vertices whose bans end then
    found: int
    found_size: int
    clique: Ints


_open_tabu = Tabu.opener()


@kernel((types.int64, types.int64))
def wander(handle: int, budget: int) -> None:
    """Spend the budget on moves, keeping any clique that beats the record."""
    tabu = _open_tabu(handle)
    limit = tabu.work + budget
    while tabu.work < limit:
        tabu.moves += 1
        vertex = _choose(tabu)
        if vertex < 0:
            continue
        is_stuck = tabu.moves > tabu.best_move + _PATIENCE + _PATIENCE_PER_MEMBER * tabu.size
        if is_stuck or not _draw(tabu, _WHIM):
            vertex = _draw(tabu, tabu.n)
            if not tabu.allowed[vertex >> 6] & bit(vertex):
                continue
            member = tabu.score // max(tabu.size, 1)
            if not is_stuck and -tabu.gains[vertex] // _DEAREST_WHIM > member:
                continue
        if is_stuck:
            _empty(tabu)
        _push(tabu, vertex)
        if tabu.score > tabu.best_score:
            tabu.best_score, tabu.best_move = tabu.score, tabu.moves
            if tabu.size >= tabu.wanted:
                _offer(tabu)


@step(forceinline=True)
def _choose(tabu: Tabu) -> int:
    """The vertex that gains most, or -1. A ban does not count against a new best score."""
    today, best_allowed, best = tabu.moves % CALENDAR * tabu.words, LOWEST, LOWEST
    for i in range(tabu.words):
        tabu.allowed[i] |= tabu.releases[today + i] & ~tabu.inside[i]
        tabu.releases[today + i] = 0
        best_allowed = max(best_allowed, max_where(tabu.gains, 64 * i, tabu.allowed[i]))
        banned = tabu.everyone[i] & ~tabu.inside[i] & ~tabu.allowed[i]
        while banned:
            best, banned = (
                max(best, tabu.gains[64 * i + lowest_bit(banned)]),
                without_lowest(banned),
            )
    tabu.work += 30 + 8 * tabu.words
    numbers, best = ~(-1 << tabu.number_bits), max(best, best_allowed)
    if best & ~numbers > tabu.best_score - tabu.score and tabu.size != tabu.wanted:
        return best & numbers
    return -1 if best_allowed == LOWEST else best_allowed & numbers


@step(forceinline=True)
def _draw(tabu: Tabu, choices: int) -> int:
    tabu.random = (tabu.random * 1103515245 + 12345) & 0x7FFFFFFF
    return tabu.random * choices >> 31


@step()
def _push(tabu: Tabu, vertex: int) -> None:
    for i in range(tabu.words):
        _throw_out(tabu, i, tabu.inside[i] & ~tabu.rows[vertex][i])
    if tabu.size == tabu.wanted:
        lightest = _lightest_member(tabu)
        _throw_out(tabu, lightest >> 6, bit(lightest))
    tabu.allowed[vertex >> 6] &= ~bit(vertex)
    _move(tabu, vertex, 1)


@step()
def _empty(tabu: Tabu) -> None:
    for i in range(tabu.words):
        _throw_out(tabu, i, tabu.inside[i])
    tabu.best_score = 0


@step(forceinline=True)
def _throw_out(tabu: Tabu, i: int, word: int) -> None:
    while word:
        vertex = 64 * i + lowest_bit(word)
        word = without_lowest(word)
        spread = min(_BAN_SPREAD + (tabu.size >> 1), CALENDAR - _SHORTEST_BAN)
        day = (tabu.moves + _SHORTEST_BAN + _draw(tabu, spread)) % CALENDAR
        tabu.releases[day * tabu.words + i] |= bit(vertex)
        _move(tabu, vertex, -1)


@step()
def _move(tabu: Tabu, vertex: int, sign: int) -> None:
    """Bring a vertex in (1) or take it out (-1)."""
    change = sign * tabu.scores[vertex]
    tabu.inside[vertex >> 6] ^= bit(vertex)
    tabu.size += sign
    tabu.score += change
    for i in range(tabu.words):
        add_where(tabu.gains, 64 * i, ~tabu.rows[vertex][i], -change)
    tabu.work += 12 + 8 * tabu.words


@step()
def _lightest_member(tabu: Tabu) -> int:
    lightest, least = 0, HIGHEST
    for i in range(tabu.words):
        word = tabu.inside[i]
        while word:
            vertex = 64 * i + lowest_bit(word)
            word = without_lowest(word)
            if tabu.scores[vertex] < least:
                lightest, least = vertex, tabu.scores[vertex]
    return lightest


@step()
def _offer(tabu: Tabu) -> None:
    """Weigh the clique exactly."""
    size, weight = 0, 0
    for i in range(tabu.words):
        word = tabu.inside[i]
        while word:
            vertex = 64 * i + lowest_bit(word)
            word = without_lowest(word)
            tabu.members[size] = vertex
            weight += tabu.weights[vertex]
            size += 1
    tabu.work += 2 * size
    if weight > raise_to(tabu.shared, RECORD, weight):
        for i in range(size):
            tabu.clique[i] = tabu.members[i]
        tabu.found, tabu.found_size = weight, size
