"""A tabu search for a heavy clique, early: the heavier the record, the more the proof prunes.

Each move pushes in the vertex that gains most, and throws out the members that it is not adjacent
to. Those may not come back for a few moves.
"""

from fastclique._compile import kernel, step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.struct import Ints, Struct
from fastclique.clique._engine.words import (
    HIGHEST,
    LOWEST,
    add_where,
    bit,
    max_where,
    peek,
    without_lowest,
)
from fastclique.clique._engine.workspace import (
    ANY_SIZE,
    RECORD,
    Workspace,
    enter,
    keep_clique,
    open_workspace,
)

CALENDAR = 32  # longer than any ban
_SHORTEST_BAN = 5
_PATIENCE = 400  # moves without progress before a fresh start


class Tabu(Struct):
    moves: int
    random: int
    size: int
    score: int  # of the clique
    best_score: int  # since the last fresh start
    best_move: int
    scores: Ints  # rough weights, with the low bits clear for a vertex's number
    gains: Ints  # a vertex's score less those of the members that it would throw out
    inside: Ints
    allowed: Ints  # neither inside nor banned
    releases: Ints  # a set for each move of the calendar: the vertices whose bans end then


_open_tabu = Tabu.opener()


@kernel()
def wander(ws_handle: int, tabu_handle: int, budget: int) -> None:
    """Spend the budget on moves in the first frame, keeping any clique that beats the record."""
    ws, tabu = open_workspace(ws_handle), _open_tabu(tabu_handle)
    enter(ws, 0)
    blocks, limit = (ws.n + 63) >> 6, ws.work + budget
    while ws.work < limit:
        ws.work += 20
        tabu.moves += 1
        today, top = tabu.moves % CALENDAR * blocks, LOWEST
        for i in range(blocks):
            tabu.allowed[i] |= tabu.releases[today + i]
            tabu.releases[today + i] = 0
            top = max(top, max_where(tabu.gains, 64 * i, tabu.allowed[i]))
        if top == LOWEST:
            continue
        vertex = top & ~(-1 << ws.number_bits)
        if tabu.moves > tabu.best_move + _PATIENCE:
            vertex = _draw(tabu, ws.n)
            if not tabu.allowed[vertex >> 6] & bit(vertex):
                continue
            _empty(ws, tabu, blocks)
        _push(ws, tabu, vertex, blocks)
        if tabu.score > tabu.best_score:
            tabu.best_score, tabu.best_move = tabu.score, tabu.moves
            if tabu.size >= ws.size:
                _offer(ws, tabu, blocks)


@step(forceinline=True)
def _draw(tabu: Tabu, choices: int) -> int:
    tabu.random = (tabu.random * 1103515245 + 12345) & 0x7FFFFFFF
    return tabu.random * choices >> 31


@step()
def _push(ws: Workspace, tabu: Tabu, vertex: int, blocks: int) -> None:
    for i in range(blocks):
        _throw_out(ws, tabu, i, tabu.inside[i] & ws.apart[vertex * ws.words + i], blocks)
    if ws.size != ANY_SIZE and tabu.size == ws.size:
        lightest = _lightest_member(tabu, blocks)
        _throw_out(ws, tabu, lightest >> 6, bit(lightest), blocks)
    tabu.allowed[vertex >> 6] ^= bit(vertex)
    _move(ws, tabu, vertex, 1, blocks)


@step()
def _empty(ws: Workspace, tabu: Tabu, blocks: int) -> None:
    for i in range(blocks):
        _throw_out(ws, tabu, i, tabu.inside[i], blocks)
    tabu.best_score = 0


@step(forceinline=True)
def _throw_out(ws: Workspace, tabu: Tabu, i: int, word: int, blocks: int) -> None:
    while word:
        vertex = 64 * i + lowest_bit(word)
        word = without_lowest(word)
        day = (tabu.moves + _SHORTEST_BAN + _draw(tabu, 12)) % CALENDAR
        tabu.releases[day * blocks + i] |= bit(vertex)
        _move(ws, tabu, vertex, -1, blocks)


@step()
def _move(ws: Workspace, tabu: Tabu, vertex: int, sign: int, blocks: int) -> None:
    """Bring a vertex in (1) or take it out (-1)."""
    change = sign * tabu.scores[vertex]
    tabu.inside[vertex >> 6] ^= bit(vertex)
    tabu.size += sign
    tabu.score += change
    for i in range(blocks):
        add_where(tabu.gains, 64 * i, ws.apart[vertex * ws.words + i], -change)
    ws.work += 10 + 6 * blocks


@step()
def _lightest_member(tabu: Tabu, blocks: int) -> int:
    lightest, least = 0, HIGHEST
    for i in range(blocks):
        word = tabu.inside[i]
        while word:
            vertex = 64 * i + lowest_bit(word)
            word = without_lowest(word)
            if tabu.scores[vertex] < least:
                lightest, least = vertex, tabu.scores[vertex]
    return lightest


@step()
def _offer(ws: Workspace, tabu: Tabu, blocks: int) -> None:
    """Weigh the clique exactly."""
    size, weight = 0, 0
    for i in range(blocks):
        word = tabu.inside[i]
        while word:
            vertex = 64 * i + lowest_bit(word)
            word = without_lowest(word)
            ws.path[size] = ws.labels[vertex]
            weight += ws.weights[vertex]
            size += 1
    ws.work += 2 * size
    if weight > peek(ws.shared, RECORD):
        keep_clique(ws, size, weight)
