"""Threads that meet after each round of equal work, so that timing cannot change the answer."""

import math
from collections.abc import Sequence
from operator import methodcaller
from typing import Protocol

from ckc.problem import Problem
from ckc.solve import Solve
from ckc.threads import side_by_side

# Work is counted in steps of a kernel's inner loop, of which a core does some 400 million a second.
_FIRST_ROUND, _LONGEST_ROUND = 1_000_000, 20_000_000


class Agent(Protocol):
    def advance(self, work: int) -> None:
        """Do about so much work, on any thread, without reading or changing the solve's bounds."""

    def exchange(self) -> None:
        """Report to the solve, and learn from it."""


def round_length(spent: int) -> int:
    """Short at first, when news is frequent and many solves end."""
    return min(_LONGEST_ROUND, _FIRST_ROUND + spent // 6)


def play_round(solve: Solve, agents: Sequence[Agent], work: int) -> None:
    side_by_side(methodcaller("advance", work), agents, solve.settings.threads)
    for agent in [*agents, *agents[:-1]]:  # twice, for the first to hear from the last
        agent.exchange()


def patience(problem: Problem) -> int:
    """The work after which a search that has not improved may stop."""
    n, m = problem.distances.shape
    return int(min(20_000 * n * m, 250e6 * math.sqrt(max(1, n / 400))))
