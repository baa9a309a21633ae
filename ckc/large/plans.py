"""What the steps of the large search hand to each other."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ckc.arrays import Solution

Check = Callable[[], None]
"""Raises OutOfTime once the solve has ended. Long work calls it several times a second."""


class Plan(NamedTuple):
    """A valid solution of the whole problem."""

    radius: float
    solution: Solution


def best_of(plans: Iterable[Plan | None]) -> Plan | None:
    """The first with the least radius."""
    return min(filter(None, plans), key=lambda plan: plan.radius, default=None)
