"""What surrounds both default methods: the way for large problems, the explanation and the tidying."""

import math
from collections.abc import Callable

from ckc.infeasibility import explain
from ckc.large.sizes import is_large, suits_head_start, suits_subsets
from ckc.solve import Solve
from ckc.tidy import seconds_to_reserve, tidy


def run_default(solve: Solve, method: Callable[[Solve], None], exact: bool = False) -> None:
    problem, settings = solve.problem, solve.settings
    reserve = min(seconds_to_reserve(problem), solve.remaining() / 5) if settings.tidy else 0.0
    with solve.reserving(reserve):
        _run_by_size(solve, method, exact)
        late = solve.expired()
    if solve.best is None and solve.reason is None and not solve.expired():
        if reason := explain(problem):
            solve.refute(reason)
        elif late and solve.lower < math.inf:
            solve.stop()  # so that the result asks for more time
    elif settings.tidy and solve.upper < math.inf:
        tidy(solve)


def _run_by_size(solve: Solve, method: Callable[[Solve], None], exact: bool) -> None:
    problem, settings = solve.problem, solve.settings
    if is_large(problem):
        from ckc.large.solving import solve_large

        solve_large(solve, method, exact)
        return
    if settings.warm_start and suits_head_start(problem) and not solve.done():
        from ckc.large.solving import give_head_start

        give_head_start(solve)
    if exact and suits_subsets(problem) and not (settings.proof or solve.settled()):
        from ckc.large.subsets import prove_on_subsets

        prove_on_subsets(solve, method)
    elif settings.proof or not solve.settled():  # a bound from elsewhere has yet to be certified
        method(solve)
