"""The groups found so far, and which of them a node's decisions allow."""

from fastclique._compile import step
from fastclique.scheduling._kernels.group_state import NEW_PER_STATION, Groups, Master, Rules
from fastclique.scheduling._kernels.state import NONE, PARTNER, TOGETHER, USER, Node

_PRIME = 2**31 - 1


@step()
def read_decisions(rules: Rules, node: Node) -> None:
    stations, users = rules.stations, rules.users
    for row in range(stations + users):
        apart = rules.apart[row]
        for u in range(users):
            apart[u] = 0
    for u in range(users):
        rules.head[u] = rules.mate[u] = u
    for d in range(node.decisions):
        u, v = node.decided[d][USER], node.decided[d][PARTNER] - stations
        if (v >= 0) & (node.decided[d][TOGETHER] != 0):
            _unite(rules, u, v)
    for d in range(node.decisions):
        head, partner = rules.head[node.decided[d][USER]], node.decided[d][PARTNER]
        if node.decided[d][TOGETHER]:
            for b in range(stations if partner < stations else 0):
                rules.apart[b][head] |= b != partner
        elif partner < stations:
            rules.apart[partner][head] = 1
        else:
            other = rules.head[partner - stations]
            rules.apart[stations + other][head] = rules.apart[stations + head][other] = 1


@step()
def _unite(rules: Rules, u: int, v: int) -> None:
    if rules.head[u] != rules.head[v]:
        w = v
        while rules.head[w] != rules.head[u]:
            rules.head[w] = rules.head[u]
            w = rules.mate[w]
        rules.mate[u], rules.mate[v] = rules.mate[v], rules.mate[u]


@step()
def judge_groups(rules: Rules, groups: Groups) -> None:
    """A legal group holds whole parties, none of which shuns its station or another of them."""
    stations = rules.stations
    for u in range(rules.users):
        rules.present[u] = NONE
    for q in range(groups.rows, groups.count):
        first, end, faults = groups.start[q], groups.start[q + 1], 0
        for e in range(first + 1, end):
            rules.present[groups.entry[e] - stations] = q
        for e in range(first + 1, end):
            u = groups.entry[e] - stations
            faults += rules.present[rules.mate[u]] != q
            for other in range(first, end):
                faults += rules.apart[groups.entry[other]][u]
        groups.legal[q] = faults == 0


@step(forceinline=True)
def scramble(row: int) -> int:
    """A row's part of a group's name. Equal names can only cost a group its place in the pool."""
    mixed = (row + 1) * 1_103_515_245 % _PRIME
    mixed ^= mixed >> 13
    return mixed * mixed % _PRIME


@step(forceinline=True)
def noise(name: int) -> float:
    """A number in [0, 1) that looks random, and is not the sum of one for each row."""
    low = name & 0xFFFFF
    return ((low * low >> 10) & 0xFFFFF) / 0x100000


@step()
def add_group(groups: Groups, master: Master, end: int, name: int, regret: float) -> None:
    """Keep the group whose rows were written after the last one's, up to `end`."""
    q = groups.count
    groups.count += 1
    groups.clock += 1
    groups.start[q + 1] = end
    groups.name[q] = name
    groups.regret[q] = regret
    groups.used[q] = groups.clock
    groups.legal[q] = 1.0
    master.place[q] = NONE
    master.side[q] = master.share[q] = 0.0


@step()
def make_room(groups: Groups, master: Master, stations: int) -> None:
    """If another round may not fit, drop the half or so of the groups that were unused longest."""
    count, mean = groups.count, 0.0
    fits = count + NEW_PER_STATION * stations <= groups.capacity
    if fits & (4 * groups.start[count] <= 3 * groups.entries):
        return
    for q in range(groups.rows, count):
        mean += groups.used[q] / (count - groups.rows)
    kept = groups.rows
    for q in range(groups.rows, count):
        first, size = groups.start[q], groups.start[q + 1] - groups.start[q]
        if (groups.used[q] > mean) | (master.place[q] != NONE) | (master.side[q] < 0):
            for e in range(size):
                groups.entry[groups.start[kept] + e] = groups.entry[first + e]
            groups.start[kept + 1] = groups.start[kept] + size
            groups.name[kept] = groups.name[q]
            groups.regret[kept] = groups.regret[q]
            groups.used[kept] = groups.used[q]
            groups.legal[kept] = groups.legal[q]
            master.side[kept] = master.side[q]
            master.place[kept] = master.place[q]
            if master.place[q] != NONE:
                master.basic[master.place[q]] = kept
            kept += 1
    groups.count = kept


@step()
def index_rows(groups: Groups) -> None:
    """List each row's legal groups, by counting. Each start moves down a place as its row fills."""
    for row in range(groups.rows + 2):
        groups.row_start[row] = 0
    for q in range(groups.count):
        for e in range(groups.start[q], groups.start[q + 1] if groups.legal[q] else 0):
            groups.row_start[groups.entry[e] + 2] += 1
    for row in range(groups.rows):
        groups.row_start[row + 2] += groups.row_start[row + 1]
    for q in range(groups.count):
        for e in range(groups.start[q], groups.start[q + 1] if groups.legal[q] else 0):
            groups.row_entry[groups.row_start[groups.entry[e] + 1]] = q
            groups.row_start[groups.entry[e] + 1] += 1
