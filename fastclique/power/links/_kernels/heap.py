"""The open boxes. The one with the greatest bound comes first, so the search's bound only falls.

Once they crowd the memory, new boxes jump the queue, the newest first: the search dives.
"""

from fastclique._compile import routine
from fastclique._compile.lanes import LANES, load, prefetch, store
from fastclique.power.links._kernels.workspace import BOX_ROWS, Workspace

DIVING = 2.0**40  # a key beyond every bound


@routine
def push(ws: Workspace) -> None:
    """Put aside a copy of the box in hand."""
    place, width = ws.open, ws.width
    if place == ws.used:
        ws.slots[place] = place
        ws.used += 1
    slot, key = ws.slots[place], ws.bound if place < ws.crowd else DIVING + place
    box = ws.boxes[slot]
    for k in range(0, width, LANES):
        store(box, k, load(ws.low, k))
        store(box, width + k, load(ws.high, k))
        store(box, 2 * width + k, load(ws.least, k))
        store(box, 3 * width + k, load(ws.most, k))
        store(box, 4 * width + k, load(ws.point, k))
    ws.bounds[slot] = ws.bound
    ws.open += 1
    while place and ws.keys[(place - 1) >> 1] < key:
        parent = (place - 1) >> 1
        ws.keys[place], ws.slots[place] = ws.keys[parent], ws.slots[parent]
        place = parent
    ws.keys[place], ws.slots[place] = key, slot


@routine
def pop(ws: Workspace) -> None:
    """Take the first box in hand."""
    taken, width = ws.slots[0], ws.width
    box = ws.boxes[taken]
    for k in range(0, width, LANES):
        store(ws.low, k, load(box, k))
        store(ws.high, k, load(box, width + k))
        store(ws.least, k, load(box, 2 * width + k))
        store(ws.most, k, load(box, 3 * width + k))
        store(ws.point, k, load(box, 4 * width + k))
    ws.bound = ws.bounds[taken]
    ws.open = last = ws.open - 1
    key, slot, place = ws.keys[last], ws.slots[last], 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += ws.keys[child + 1] > ws.keys[child]
        if ws.keys[child] <= key:
            break
        ws.keys[place], ws.slots[place] = ws.keys[child], ws.slots[child]
        place = child
    ws.keys[place], ws.slots[place] = key, slot
    ws.slots[last] = taken
    coming = ws.boxes[ws.slots[0]]
    for k in range(0, BOX_ROWS * width, LANES):
        prefetch(coming, k)
