"""Why a problem has no solution, in the user's own terms."""

import numpy as np

from ckc.arrays import Floats
from ckc.problem import Problem


def evident_reason(problem: Problem, nearest: Floats) -> str | None:
    """A proof of infeasibility that needs no search. ``nearest`` is each client's least distance."""
    rules = problem.rules
    if np.isinf(nearest).sum() > rules.outliers:
        return "A client reaches no site."
    if (rules.required & ~rules.allowed).any():
        return "A required site cannot serve its own point."
    return None
