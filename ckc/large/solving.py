"""The default methods on a large problem."""

import math
from collections.abc import Callable
from contextlib import suppress

from ckc.large.search import LargeSearch
from ckc.large.sizes import MOST_PAIRS, pairs_within, suits_subsets
from ckc.large.subsets import Subset
from ckc.methods.checkpoints import OutOfTime
from ckc.solve import Solve

_ROUNDS_BEFORE_SUBSETS = 3


def solve_large(solve: Solve, method: Callable[[Solve], None], exact: bool) -> None:
    solve.stage = "merging clients"
    with suppress(OutOfTime):
        search = LargeSearch(solve)
        solve.stage = "searching"
        if exact and suits_subsets(solve.problem):
            while not solve.done() and search.rounds < _ROUNDS_BEFORE_SUBSETS:
                search.play_round()
            Subset(solve, method).close_gap()
        while not solve.done() and not (search.stalled() and solve.settings.time_limit is None):
            search.play_round()


def prove_on_subsets(solve: Solve, method: Callable[[Solve], None]) -> None:
    from ckc.methods.auto_heuristic import search
    from ckc.large.parts import inner_solve
    first = inner_solve(solve, solve.problem)
    search(first)
    solve.offer(first.best)
    solve.raise_bound(first.lower)
    with suppress(OutOfTime):
        Subset(solve, method).close_gap()
