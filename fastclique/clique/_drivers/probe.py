"""Lower the bound of an unfinished search, by searching its open branches against a higher record.

Whatever has been searched holds nothing above the record. If a copy of the search runs to its end
with the record set at some target, the open branches hold nothing above that. Such a run takes a
small fraction of the real one's time, since a higher record prunes far more.
"""

import numpy as np

from fastclique.clique._choice import probe_budget
from fastclique.clique._drivers.teams import BranchTeam
from fastclique.clique._kernels.words import HIGHEST, LOWEST
from fastclique.clique._kernels.workspace import END, NEXT_ROOT, PAUSE, RECORD, Workspace

_LONGEST_STRIDE = 1 / 2  # of the gap between the bound and the record
_PATIENCE = 4  # times the work of the last probe, after which a target was too ambitious
_LEVEL_WORK = 8  # for each pair of vertices: one colouring for each branch of the root


class Probe:
    def __init__(self, team: BranchTeam, pairs: int) -> None:
        self._team, self._search = team, team.search
        self._shared = np.zeros_like(team.search.shared)
        self._copies: list[Workspace] = []
        self._stride = _LONGEST_STRIDE
        self._work = self._work_before = 0
        self._least = self._usual = _LEVEL_WORK * pairs  # what a probe may be expected to take
        self._target: int | None = None

    def lowered(self, ceiling: int, work: int) -> int:
        """Spend what is due to probes after this much other work, and return the ceiling."""
        search = self._search
        budget = probe_budget(work // search.workers, self._work, search.is_watched)
        limit = self._work + budget
        while self._work < limit and search.record > LOWEST:
            gap = min(ceiling, HIGHEST) - search.record
            step = max(int(gap * self._stride), 1)
            if self._target is None or not search.record < self._target < ceiling:
                if step >= gap:
                    break
                self._begin(search.record + gap - step)
            has_ended, spent = self._advance(limit), self._work - self._work_before
            if has_ended:
                ceiling, self._target = min(ceiling, int(self._shared[RECORD])), None
                change = 1.5 if spent < 2 * self._usual else 0.7
                self._stride, self._usual = min(self._stride * change, _LONGEST_STRIDE), spent
            elif step > 1 and spent > _PATIENCE * max(self._usual, self._least):
                self._stride, self._target, self._usual = self._stride / 2, None, spent // 2
        return ceiling

    def _begin(self, target: int) -> None:
        self._target, self._work_before = target, self._work
        self._shared[:] = self._search.shared
        self._shared[RECORD] = target
        while len(self._copies) < len(self._team.members):
            self._copies.append(self._team.recruit())
            self._copies[-1].shared = self._shared
        for ws, copy in zip(self._team.members, self._copies, strict=True):
            copy.depth = depth = ws.depth
            used = ws.arena[ws.frames[depth] + END] if depth >= 0 else 0
            copy.arena[:used] = ws.arena[:used]
            for name in ("path", "sums", "frames", "pools", "todos", "lefts", "fanouts"):
                getattr(copy, name)[: depth + 1] = getattr(ws, name)[: depth + 1]
            self._work += 30_000 + int(used)

    def _advance(self, limit: int) -> bool:
        """Whether every copy has run to its end."""
        for copy in self._copies:
            before, self._shared[PAUSE] = copy.work, 0
            self._team.kernel(copy.handle, max(limit - self._work, 1))
            self._work += copy.work - before
            self._search.raise_record(copy.found)
            if copy.depth >= 0 or self._shared[NEXT_ROOT] < copy.root_count:
                return False
        return True
