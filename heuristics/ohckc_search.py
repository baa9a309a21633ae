"""OHCKC's binary search (Algorithm 1), with its probes side by side.

A step's direction depends on its probe only if that beats both the radius probed and the best so far, which
few do. So a free thread assumes that the running probes will not, and starts the next one on that path. A
wrong guess wastes a probe, and never changes the answer.
"""

import math
import threading
from collections.abc import Callable

from ckc.heuristics.ohckc_builder import Attempt
from ckc.heuristics.ohckc_table import EdgeWeights
from ckc.threads import side_by_side

Step = tuple[int, float]
"""The number of a step, and the radius that it probes."""


class BinarySearch:
    """One search. ``probe`` must depend on nothing but its arguments, a step and a radius."""

    def __init__(self, weights: EdgeWeights, probe: Callable[[int, float], Attempt]) -> None:
        self._weights, self._probe = weights, probe
        self._outcomes: dict[Step, Attempt | None] = {}  # None while the probe runs
        self._changed = threading.Condition()
        self._running = 0
        self._failed = False

    def run(self, threads: int) -> None:
        side_by_side(lambda _: self._work(), range(threads), threads)

    def best(self) -> Attempt | None:
        """The best attempt on the search's path, even if the search was cut short."""
        return self._replay()[0]

    def _work(self) -> None:
        while step := self._claim():
            outcome = None
            try:
                outcome = self._probe(*step)
            finally:
                with self._changed:
                    self._outcomes[step] = outcome
                    self._running -= 1
                    self._failed |= outcome is None
                    self._changed.notify_all()

    def _claim(self) -> Step | None:
        with self._changed:
            while not self._failed:
                if step := self._replay()[1]:
                    self._outcomes[step] = None
                    self._running += 1
                    return step
                if not self._running:
                    break
                self._changed.wait()
        return None

    def _replay(self) -> tuple[Attempt | None, Step | None]:
        """Follow Algorithm 1 over the known probes: the best attempt, and the first probe not yet begun."""
        best, least = None, math.inf
        low, high, number = 0, max(0, len(self._weights) - 1), 0
        while low <= high:
            middle = (low + high) // 2
            radius = self._weights[middle] if len(self._weights) else 0.0
            if (number, radius) not in self._outcomes:
                return best, (number, radius)
            outcome = self._outcomes[number, radius]
            if outcome and outcome.radius <= least:
                best, least = outcome, outcome.radius
            low, high = (low, middle - 1) if least <= radius else (middle + 1, high)
            number += 1
        return best, None
