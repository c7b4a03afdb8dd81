"""Entries in order of falling keys: a heap, and a short list of the best."""

from fastclique._compile import step
from fastclique._compile.struct import Floats, Ints


@step(forceinline=True)
def _before(key: float, item: int, other_key: float, other_item: int) -> bool:
    return (key > other_key) | ((key == other_key) & (item < other_item))


@step()
def push(keys: Floats, items: Ints, count: int, key: float, item: int) -> int:
    """Add to a heap of `count` entries, whose first has the highest key, then the lowest item."""
    at = count
    while at > 0 and _before(key, item, keys[(at - 1) >> 1], items[(at - 1) >> 1]):
        keys[at], items[at] = keys[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], items[at] = key, item
    return count + 1


@step()
def pop(keys: Floats, items: Ints, count: int) -> int:
    """Remove the heap's first entry. Returns the new count."""
    count -= 1
    key, item, at = keys[count], items[count], 0
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += _before(keys[child + 1], items[child + 1], keys[child], items[child])
        if not _before(keys[child], items[child], key, item):
            break
        keys[at], items[at] = keys[child], items[child]
        at = child
    keys[at], items[at] = key, item
    return count


@step(forceinline=True)
def shortlist(keys: Floats, items: Ints, count: int, most: int, key: float, item: int) -> int:
    """Add to a sorted list that keeps its `most` best, and has room for one more."""
    at = count
    while at > 0 and keys[at - 1] < key:
        keys[at], items[at] = keys[at - 1], items[at - 1]
        at -= 1
    keys[at], items[at] = key, item
    return count + (count < most)
