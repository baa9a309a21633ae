"""What surrounds both default methods: the way for large problems, the explanation and the tidying."""

import math
from collections.abc import Callable

from ckc.infeasibility import explain
from ckc.large.sizes import is_large, suits_subsets
from ckc.solve import Solve
from ckc.tidy import seconds_to_reserve, tidy


def run_default(solve: Solve, method: Callable[[Solve], None], exact: bool = False) -> None:
    problem, settings = solve.problem, solve.settings
    reserve = min(seconds_to_reserve(problem), solve.remaining() / 5) if settings.tidy else 0.0
    with solve.reserving(reserve):
        if is_large(problem):
            from ckc.large.solving import solve_large

            solve_large(solve, method, exact)
        elif exact and suits_subsets(problem) and not settings.proof:
            from ckc.large.subsets import prove_on_subsets

            prove_on_subsets(solve, method)
        elif settings.proof or not solve.settled():  # a bound from elsewhere has yet to be certified
            method(solve)
    if solve.best is None and solve.reason is None and not solve.expired():
        if reason := explain(problem):
            solve.refute(reason)
    elif settings.tidy and solve.upper < math.inf:
        tidy(solve)
