"""Choosing the set of sites to branch on.

Closing one site changes little, since its neighbour takes over. Limiting the number of centers in a whole
region does, so the candidates are regions, and a few iterations of the LP on each side choose among them.
"""

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ckc.arrays import Floats, Ints
from ckc.auto.pool import Split
from ckc.auto.relaxation import Relaxation

_TRIALS = {"range": 2, "ball": 2, "cut": 2, "site": 2}
_ITERATIONS = 20
_BALL = 0.7  # the most y in a ball
_FIRST_PROMISE, _LEARNING = 0.3, 0.5
_FLOOR = 0.02  # a side that gains nothing still counts for this part of the gap


class _Family(NamedTuple):
    """Regions of one kind."""

    opened: Floats  # the sum of y in each
    appeal: Floats
    sites: Callable[[int], Ints]


class Brancher:
    def __init__(self, relaxation: Relaxation, rng: np.random.Generator) -> None:
        self._relaxation, self._rng = relaxation, rng
        n, m = len(relaxation.reach.demand), len(relaxation.low)
        # How well each region did when it was last tried. Cuts come and go, and so have no record.
        self._promise = {
            kind: np.full(count, _FIRST_PROMISE) for kind, count in (("range", n), ("ball", n), ("site", m))
        }

    def choose(self, y: Floats, value: float) -> tuple[Split, int]:
        """The split for a fractional ``y`` whose sum is ``value``, and the slot of its row, now active."""
        relaxation = self._relaxation
        candidates = list(self._candidates(y))
        splits = [Split(sites, int(y[sites].sum())) for _, _, sites in candidates]
        rows = np.zeros((len(splits), relaxation.width))
        for row, split in zip(rows, splits, strict=True):
            row[split.sites] = 1
        slots = relaxation.pool.store(splits, rows, np.full(len(splits), -math.inf))
        relaxation.pool.activate(slots)
        best, most = 0, 0.0
        for position, (kind, region, _) in enumerate(candidates):
            score = self._score(splits[position], int(slots[position]), value, most)
            if kind in self._promise:
                self._promise[kind][region] += _LEARNING * (score - self._promise[kind][region])
            if score > most * 1.0001:
                best, most = position, score
            if score >= 1 + _FLOOR:
                break
        return splits[best], int(slots[best])

    def _score(self, split: Split, slot: int, value: float, to_beat: float) -> float:
        """The geometric mean of the parts of the gap to k that the two sides close."""
        pool, gap = self._relaxation.pool, max(self._relaxation.rules.k - value, 0) + 0.02

        def closed_part(low: float, high: float) -> float:
            pool.limit(slot, low, high)
            return min(1, max(0, pool.lp.estimate(_ITERATIONS) - value) / gap) + _FLOOR

        fewer = closed_part(-math.inf, split.most)
        more = closed_part(split.most + 1, math.inf) if fewer * (1 + _FLOOR) > to_beat**2 else fewer
        pool.limit(slot, -math.inf, math.inf)
        return math.sqrt(fewer * more)

    def _candidates(self, y: Floats) -> Iterator[tuple[str, int, Ints]]:
        """The most promising regions of each kind that hold a fractional sum, and differ as ``y`` sees them."""
        free = self._relaxation.high > self._relaxation.low
        seen = set()

        def novel(kind: str, family: _Family) -> Iterator[tuple[str, int, Ints]]:
            fraction = np.abs(family.opened - np.round(family.opened))
            score = fraction * family.appeal * self._promise.get(kind, 1) * (fraction > 5e-7)
            score *= 1 + 0.3 * self._rng.random(len(score))
            for region in np.argsort(-score)[: 4 * _TRIALS[kind]].tolist():
                sites = family.sites(region)
                sites = sites[free[sites]]
                mark = np.sort(sites[y[sites] > 1e-7]).tobytes()
                if score[region] and mark not in seen:
                    seen.add(mark)
                    yield kind, region, sites

        for kind, family in self._families(y * free).items():
            yield from islice(novel(kind, family), _TRIALS[kind])

    def _families(self, y: Floats) -> dict[str, _Family]:
        """A client's whole range, the nearest sites in it, the sites of a cut, and single sites."""
        reach, pool = self._relaxation.reach, self._relaxation.pool
        start, end = reach.client_start[:-1], reach.client_start[1:]
        running = np.concatenate([[0], np.cumsum(y[reach.sites_of])])
        ball_end = np.minimum(np.searchsorted(running, running[start] + _BALL, "right") - 1, end)
        in_cut = pool.columns[: len(y), pool.active] > 0
        opened_in_cut = np.einsum("i,ij->j", y, in_cut)
        return {
            "range": _Family(
                running[end] - running[start], np.ones(1), lambda at: reach.sites_of[start[at] : end[at]]
            ),
            "ball": _Family(
                running[ball_end] - running[start],
                np.sqrt(ball_end - start),
                lambda at: reach.sites_of[start[at] : ball_end[at]],
            ),
            "cut": _Family(
                opened_in_cut, (1 + opened_in_cut) ** -0.5, lambda at: np.flatnonzero(in_cut[:, at])
            ),
            "site": _Family(y, np.ones(1), lambda at: np.array([at])),
        }
