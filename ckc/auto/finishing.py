"""What surrounds both default methods: the way for large problems, the explanation and the tidying."""

import math
from collections.abc import Callable

from ckc.infeasibility import explain
from ckc.solve import Solve
from ckc.tidy import seconds_to_reserve, tidy


def run_default(solve: Solve, method: Callable[[Solve], None]) -> None:
    problem, settings = solve.problem, solve.settings
    reserve = min(seconds_to_reserve(problem), solve.remaining() / 5) if settings.tidy else 0.0
    with solve.reserving(reserve):
        if not solve.settled():
            method(solve)
    if solve.best is None and solve.reason is None and not solve.expired():
        if reason := explain(problem):
            solve.refute(reason)
    elif settings.tidy and solve.upper < math.inf:
        tidy(solve)
