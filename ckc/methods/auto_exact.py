"""The default exact method: our search, and then F2 just below its radius."""

import dataclasses

from ckc.auto.finishing import run_default
from ckc.methods import auto_heuristic, f2
from ckc.solve import Solve


def run(solve: Solve) -> None:
    run_default(solve, _prove)


def _prove(solve: Solve) -> None:
    first = Solve(solve.problem, dataclasses.replace(solve.settings, time_limit=None), solve)
    auto_heuristic.search(first)
    if first.best is not None:
        solve.offer(first.best)
    f2.run(solve)
