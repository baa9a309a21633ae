"""A lower bound for a problem on coordinates: weights found on cells, and judged on every client and site."""

import math

import numpy as np
from scipy.spatial import KDTree

from ckc.arrays import Arcs, Flags, Floats, Ints
from ckc.heuristics.large.halving import halve
from ckc.heuristics.large.knapsacks import Crowd, measure, pack_around
from ckc.large.cells import Cells, boxes, merge
from ckc.large.space import Space
from ckc.large.weighing import Sides, falls_short, richest_first, weight_to_serve

_CELLS_A_CENTER, _LEAST_CELLS, _MOST_CELLS = 50, 3000, 100_000
_FEW_ARCS, _ARCS_A_CENTER, _MOST_ARCS = 1_500_000, 3000, 8_000_000
_SLACK = 1e-12  # of the largest coordinate, for rounding
_TURNS_A_SAMPLE = 3
_PRECISION = 0.004
_PLACES_A_CALL = 4000


class PointArena:
    """Cells of clients and of sites. For each turn of the game, a random member stands for each cell."""

    def __init__(self, space: Space, upper: float, rng: np.random.Generator) -> None:
        self._space, self._rng, rules = space, rng, space.rules
        self.most = space.metric.reach(upper)
        count = min(max(_CELLS_A_CENTER * space.k, _LEAST_CELLS), _MOST_CELLS)
        budget = min(max(_FEW_ARCS, _ARCS_A_CENTER * space.k), _MOST_ARCS)
        while (pairs := self._divide(count)) > budget and count > 50:
            count = int(count * min(0.8, math.sqrt(budget / pairs)))
        self._arcs = self._candidate_arcs()
        self._crowd = _crowd(space, self._cells)
        sites, first = self._sites, self._site_start[:-1]
        self.sides = Sides(
            self._crowd.demand,
            self._cells.sizes(),
            rules.outliers,
            np.maximum.reduceat(rules.capacity[sites], first).astype(float),
            np.diff(self._site_start),
            rules.required[sites[first]],
            space.k,
        )

    def _divide(self, count: int) -> float:
        """Make about ``count`` cells of each kind. Returns about how many pairs of them are in reach."""
        space = self._space
        self._cells = cells = space.cells(count)
        free, required = space.openable[~space.rules.required[space.openable]], space.problem.required
        self._sites, self._site_start = np.array(required, np.int64), np.arange(len(required) + 1)
        if len(free):
            groups = merge(space.sites[free], count, space.check)
            self._sites = np.concatenate([self._sites, free[groups.order]])
            self._site_start = np.concatenate([self._site_start[:-1], len(required) + groups.start])
        self._middles, spreads = _balls(space, space.clients[cells.order], cells.start[:-1], cells.start[1:])
        places, site_spreads = _balls(
            space, space.sites[self._sites], self._site_start[:-1], self._site_start[1:]
        )
        self._tree, self._reach = KDTree(places), self.most + spreads + site_spreads.max()
        step = 1 + len(spreads) // 500
        sample = self._middles[::step], self._reach[::step], space.metric.norm
        return step * float(self._tree.query_ball_point(*sample, return_length=True).sum())

    def _candidate_arcs(self) -> Arcs:
        """The pairs of cells that may have members within ``most`` of each other."""
        counts, sites = [], []
        for first in range(0, len(self._reach), _PLACES_A_CALL):
            self._space.check()
            block = slice(first, first + _PLACES_A_CALL)
            lists = self._tree.query_ball_point(
                self._middles[block], self._reach[block], self._space.metric.norm
            )
            counts += map(len, lists)
            sites.append(np.fromiter((site for one in lists for site in one), np.int32))
        return Arcs(np.cumsum([0, *counts]), np.concatenate(sites), np.empty(sum(counts)))

    def arcs(self, turn: int) -> Arcs:
        if turn % _TURNS_A_SAMPLE == 0:
            clients = self._crowd.points[self._members(self._cells.start)]
            sites = self._space.sites[self._sites[self._members(self._site_start)]]
            measure(self._arcs, clients, sites, float(self._space.metric.norm))
        return self._arcs

    def _members(self, start: Ints) -> Ints:
        return self._rng.integers(start[:-1], start[1:])

    def bound(self, weight: Floats, least: float) -> float:
        """The lower bound that these weights on the cells prove, if it is above ``least``; or else 0."""
        space, crowd = self._space, self._crowd._replace(weight=weight)
        each = crowd.mass * np.repeat(weight / crowd.cell_mass, self._cells.sizes())
        groups = _SiteGroups(space, crowd, self._arcs, self._sites, self._site_start)
        floor = max(space.metric.reach(least), self.most / 100)
        reach = groups.refuted_reach(self.most, floor, weight_to_serve(each, space.rules.outliers))
        return _radius_within(space, reach)


class _SiteGroups:
    """Groups of sites, each with a value that no member passes. A group is halved when that is too high."""

    def __init__(self, space: Space, crowd: Crowd, arcs: Arcs, sites: Ints, start: Ints) -> None:
        self._space, self._crowd = space, crowd
        self._sites, self._points = sites.copy(), space.sites[sites]
        rank = np.argsort(richest_first(crowd.weight, crowd.demand))
        cells = arcs.clients()
        self._cells = cells[np.argsort(arcs.site.astype(np.int64) * len(rank) + rank[cells])].astype(np.int32)
        self._lists = np.concatenate([[0], np.cumsum(np.bincount(arcs.site, minlength=len(start) - 1))])
        self._slack = _SLACK * max(np.abs(self._points).max(), np.abs(crowd.middle).max())
        self._groups = self._described(start[:-1], start[1:], np.arange(len(start) - 1))

    def _described(self, first: Ints, end: Ints, root: Ints) -> dict[str, np.ndarray]:
        rules = self._space.rules
        place, spread = _balls(self._space, self._points, first, end)
        capacity = np.append(rules.capacity[self._sites], 0)
        order = np.argsort(first)
        room = np.empty(len(first))
        room[order] = np.maximum.reduceat(capacity, np.column_stack([first, end])[order].ravel())[::2]
        return {
            "first": first,
            "end": end,
            "root": root,
            "place": place,
            "spread": spread,
            "room": room,
            "required": rules.required[self._sites[first]],
            "value": np.full(len(first), np.inf),
            "valued_at": np.full(len(first), np.inf),
        }

    def refuted_reach(self, reach: float, floor: float, needed: float) -> float:
        """About the largest reach between ``floor`` and ``reach`` at which the sites fall short; or else 0."""
        reach = self._hopeful_reach(reach, floor, needed)
        while reach > floor:
            groups = self._groups
            counts, required = groups["end"] - groups["first"], groups["required"]
            if falls_short(groups["value"], counts, required, self._space.k, needed):
                return reach
            leading = self._leading(needed)
            stale = np.flatnonzero(leading & (groups["valued_at"] > reach))
            wide = np.flatnonzero(leading & (groups["spread"] > _PRECISION * reach) & (counts > 1))
            if len(stale):
                groups["value"][stale] = self._values(stale, reach + groups["spread"][stale])
                groups["valued_at"][stale] = reach
            elif len(wide) and self._is_hopeful(np.flatnonzero(leading), reach, needed):
                self._halve(wide)
            else:
                reach *= 1 - _PRECISION
        return 0.0

    def _leading(self, needed: float) -> Flags:
        """The groups whose values must fall for the sites to fall short, or a few more."""
        groups = self._groups
        values, required = groups["value"], groups["required"]
        order = np.flatnonzero(~required)[np.argsort(-values[~required])]
        counts = (groups["end"] - groups["first"])[order]
        free = self._space.k - int(required.sum())
        chosen = order[np.cumsum(counts) - counts < free]
        leading = required | (values >= (needed - values[required].sum()) / free if free else False)
        leading[chosen] = True
        return leading

    def _hopeful_reach(self, high: float, low: float, needed: float) -> float:
        everyone = np.arange(len(self._groups["first"]))
        while high > low * (1 + _PRECISION):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if self._is_hopeful(everyone, middle, needed) else (low, middle)
        return low

    def _is_hopeful(self, chosen: Ints, reach: float, needed: float) -> bool:
        """Whether the sites would fall short if those of the chosen groups all stood at their middles."""
        groups = self._groups
        values = self._values(chosen, np.full(len(chosen), reach))
        counts = (groups["end"] - groups["first"])[chosen]
        return falls_short(values, counts, groups["required"][chosen], self._space.k, needed)

    def _values(self, chosen: Ints, reach: Floats) -> Floats:
        groups, values, norm = self._groups, np.empty(len(chosen)), float(self._space.metric.norm)
        for at in range(0, len(chosen), _PLACES_A_CALL):
            self._space.check()
            block = slice(at, at + _PLACES_A_CALL)
            root, place, room = (groups[name][chosen[block]] for name in ("root", "place", "room"))
            lists = self._lists[root], self._lists[root + 1], self._cells
            pack_around(self._crowd, *lists, place, reach[block] + self._slack, room, norm, values[block])
        return values

    def _halve(self, chosen: Ints) -> None:
        groups = self._groups
        first, end, root = (groups[name][chosen] for name in ("first", "end", "root"))
        middle = halve(self._points, self._sites, first, end, *boxes(self._points, first, end))
        halves = self._described(np.append(first, middle), np.append(middle, end), np.append(root, root))
        self._groups = {
            name: np.concatenate([np.delete(groups[name], chosen, axis=0), halves[name]]) for name in groups
        }


def _balls(space: Space, points: Floats, first: Ints, end: Ints) -> tuple[Floats, Floats]:
    """For each run of points, a middle and a distance from it that none passes."""
    low, high = boxes(points, first, end)
    return (low + high) / 2, np.linalg.norm(high - low, space.metric.norm, axis=1) / 2


def _crowd(space: Space, cells: Cells) -> Crowd:
    demand = space.rules.demand * space.problem.capacities_bind
    cell_demand = cells.total(demand).astype(float)
    mass = np.where(np.repeat(cell_demand > 0, cells.sizes()), demand[cells.order], 1.0)
    points = space.clients[cells.order]
    balls = _balls(space, points, cells.start[:-1], cells.start[1:])
    cell_mass = np.add.reduceat(mass, cells.start[:-1])
    return Crowd(cells.start, points, mass, *balls, cell_mass, np.zeros(len(cell_mass)), cell_demand)


def _radius_within(space: Space, reach: float) -> float:
    """Nearly the largest radius whose pairs are all within ``reach`` in the space, or 0."""
    low, high = 0.0, 1e6 * reach
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if space.metric.reach(middle) < reach else (low, middle)
    return low
