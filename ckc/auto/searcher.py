"""Our search as one thread runs it, on a graph that is widened until it holds a solution."""

import math
import threading

import numpy as np

from ckc.arrays import NONE, Solution
from ckc.auto.levels import graph_within, level_of, radius_holding
from ckc.heuristics.rng import new_rng
from ckc.heuristics.search.descent import Descent
from ckc.heuristics.search.graph import Graph
from ckc.methods import ohckc
from ckc.methods.covering import farthest_first, own_trips
from ckc.solve import Solve

# OHCKC scans the whole matrix many times; past this size the search does more in that time.
_OHCKC_CELLS = 1_500_000
_SMALL_GRAPH = 150_000
_CLUSTERS_IN_REACH = 2


def find_start(solve: Solve) -> Solution:
    """Where the searches begin: OHCKC's solution, or else centers far apart with nothing assigned."""
    problem = solve.problem
    solve.stage = "finding a start"
    if problem.required:
        solve.raise_bound(own_trips(problem)[problem.rules.required].max())
    if solve.best is None and math.prod(problem.distances.shape) <= _OHCKC_CELLS:
        ohckc.run(solve)
    return solve.best or Solution(farthest_first(solve)[0], np.full(len(problem.clients), NONE))


class Graphs:
    """The widest graph that any thread of a solve has needed."""

    def __init__(self, solve: Solve) -> None:
        self._problem, self._lock = solve.problem, threading.Lock()
        self._radius = -math.inf

    def holding(self, radius: float) -> tuple[Graph, float]:
        """A graph with every arc within ``radius``, and the radius that it was built for."""
        with self._lock:
            if radius > self._radius:
                self._graph, self._radius = graph_within(self._problem, radius), radius
            return self._graph, self._radius


class Searcher:
    """Only ``exchange`` touches the solve, so the caller decides when threads learn from each other."""

    def __init__(self, solve: Solve, graphs: Graphs, start: Solution, stream: int) -> None:
        self._solve, self._graphs = solve, graphs
        self._rng = new_rng(solve.settings.seed, stream)
        n, m = solve.problem.distances.shape
        self._pairs = max(_SMALL_GRAPH, _CLUSTERS_IN_REACH * n * m / solve.problem.rules.k)
        self._rebuild(start)
        self.exchange()

    def advance(self, work: int) -> None:
        self._descent.advance(work)

    def exchange(self) -> None:
        """Offer what is news to the solve, and take what is news here."""
        solve = self._solve
        if self._descent.best is None and self._descent.failures and self._reach < solve.upper:
            self._pairs *= 2
            self._rebuild(self._descent.current())
        descent, upper = self._descent, solve.upper
        if descent.best is not None and descent.radius < upper:
            solve.offer(descent.best)
        elif solve.best is not None and upper < descent.radius and upper <= self._reach:
            descent.adopt(solve.best, level_of(descent.graph, upper))
        descent.floor = level_of(descent.graph, max(solve.lower, solve.settings.target or 0))

    def _rebuild(self, start: Solution) -> None:
        solve = self._solve
        wanted = max(radius_holding(solve.problem, self._pairs), solve.lower, solve.settings.target or 0)
        graph, self._reach = self._graphs.holding(min(solve.upper, wanted))
        self._descent = Descent(graph, solve.problem.rules, start, self._rng)
