"""The rules that a schedule keeps, as questions about a clique of associations (u, b, z)."""

import math
from dataclasses import dataclass

Vertex = tuple[int, ...]


@dataclass(frozen=True)
class Rules:
    shape: tuple[int, ...]
    blanking: bool
    max_zones: list[int]  # for each user
    max_users: list[int]  # for each station

    @property
    def limited(self) -> bool:
        """Whether a limit can rule a schedule out."""
        return min(*self.max_zones, *self.max_users) < self.shape[2]

    def members(self, clique: list[Vertex], station: int) -> set[int]:
        return {u for u, b, _ in clique if b == station}

    def fits(self, vertex: Vertex, clique: list[Vertex]) -> bool:
        """C1: a user has one station. C2: a zone has one user. And both limits hold."""
        u, b, _ = vertex
        own = [other for other in clique if other[0] == u]
        return (
            all(other[1] == b for other in own)
            and all(other[1:] != vertex[1:] for other in clique)
            and len(own) < self.max_zones[u]
            and len(self.members(clique, b) | {u}) <= self.max_users[b]
        )

    def needed(self, clique: list[Vertex], station: int) -> int:
        """The fewest further users that could fill a station."""
        held = sum(self.max_zones[u] for u in self.members(clique, station))
        return max(0, math.ceil((self.shape[2] - held) / max(1, *self.max_zones)))

    def spare_users(self, clique: list[Vertex]) -> int:
        """How many free users remain once every station has had those it needs."""
        free = {u for u, most in enumerate(self.max_zones) if most} - {u for u, _, _ in clique}
        return len(free) - sum(self.needed(clique, b) for b in range(self.shape[1]))

    def can_fill(self, clique: list[Vertex], station: int) -> bool:
        """Whether users and that station's places are left for all zones, as far as counts tell."""
        heads = len(self.members(clique, station)) + self.needed(clique, station)
        return heads <= self.max_users[station] and self.spare_users(clique) >= 0
