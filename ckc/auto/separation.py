"""Finding the cuts that a point violates, at one radius."""

from typing import NamedTuple

import numpy as np

from ckc.arrays import Floats, Ints
from ckc.auto.pool import VIOLATED, Cut
from ckc.heuristics.cuts.flow import overloaded_clients
from ckc.heuristics.cuts.growth import Growth, grow_sets
from ckc.heuristics.cuts.reach import Reach, keep_support
from ckc.heuristics.cuts.rows import Sets, cut_rows

_BATCH = 30
_UNLIMITED = 1 << 62


class Found(NamedTuple):
    """The cuts ``rows @ point >= least``."""

    cuts: list[Cut]
    rows: Floats
    least: Floats


class Separator:
    def __init__(self, reach: Reach, k: int, rng: np.random.Generator) -> None:
        self.reach, self._rng = reach, rng
        n = len(reach.demand)
        self.batch = _BATCH + k // 4
        self.work = 0
        self._support = reach._replace(client_start=np.zeros(n + 1, np.int64), sites_of=reach.sites_of.copy())
        self._demand, self._room = reach.demand.astype(float), reach.room.astype(float)
        self._start, self._clients = np.zeros(self.batch + 1, np.int64), np.zeros(40 * n, np.int32)
        self._longest = min(n, 300 + 12 * n // k)
        self._turn = 0

    def separate(self, point: Floats, work: int) -> Found | None:
        """Cuts by the first of several ways that finds any; at a whole point, the last cannot miss."""
        reach, n, m = self.reach, len(self._demand), len(self._room)
        keep_support(reach, point, self._support.client_start, self._support.sites_of)
        self._turn += 1
        for until_full in (False, True) if self._turn % 2 else (True, False):
            growth = Growth(self._demand, self._room, until_full, self._longest, work)
            if found := self._grown(growth, point, False):
                return found
        covering = Growth(np.ones(n), np.ones(m), False, 1, _UNLIMITED)
        if found := self._grown(covering, point, True):
            return found
        stuck, spent = overloaded_clients(self._support, point)
        self.work += spent
        if not stuck.any():
            return None
        growth = Growth(self._demand * stuck, self._room, True, n, _UNLIMITED)
        return self._grown(growth, point, False)

    def rebuilt(self, cuts: list[Cut], columns: int) -> Found:
        """Cuts from another radius, with the coefficients of this one."""
        sets = Sets(
            np.cumsum([0, *(len(cut.clients) for cut in cuts)]),
            np.concatenate([cut.clients for cut in cuts]),
            np.array([cut.counted for cut in cuts]),
            np.array([cut.divisor for cut in cuts]),
        )
        return Found(cuts, *self._rows(sets, np.zeros(columns)))

    def _grown(self, growth: Growth, point: Floats, counted: bool) -> Found | None:
        seeds = self._rng.permutation(len(self._demand))
        count, spent = grow_sets(self._support, growth, point, seeds, self._start, self._clients)
        self.work += spent + 20_000
        if not count:
            return None
        sets = Sets(
            self._start[: count + 1], self._clients, np.full(count, counted), np.zeros(count, np.int64)
        )
        rows, least = self._rows(sets, point)
        keep = _distinct(rows, least, point)
        start, divisor = sets.start.tolist(), sets.divisor.tolist()
        cuts = [
            Cut(self._clients[start[at] : start[at + 1]].copy(), counted, divisor[at]) for at in keep.tolist()
        ]
        return Found(cuts, rows[keep], least[keep]) if cuts else None

    def _rows(self, sets: Sets, point: Floats) -> tuple[Floats, Floats]:
        rows, least = np.empty((len(sets.counted), len(point))), np.empty(len(sets.counted))
        cut_rows(self.reach, sets, point, rows, least)
        self.work += 4 * rows.size + 2 * int(sets.start[-1]) * len(self.reach.sites_of) // len(self._demand)
        return rows, least


def _distinct(rows: Floats, least: Floats, point: Floats) -> Ints:
    """The violated rows; of those that the point cannot tell apart, only the lightest."""
    violation = least - np.einsum("ij,j->i", rows, point)
    order = np.argsort(rows.sum(axis=1), kind="stable")
    mark = np.einsum("ij,j->i", rows, (point > 0) * np.sqrt(np.arange(2, len(point) + 2))) + least
    keep = order[np.unique(mark[order], return_index=True)[1]]
    return keep[violation[keep] > VIOLATED]
