"""Running OHCKC's construction in bounded pieces, from one first vertex or from all."""

import math
from typing import NamedTuple

import numpy as np

from ckc.arrays import Solution
from ckc.heuristics.ohckc import open_centers
from ckc.heuristics.ohckc_bits import Bits, mark_reach, word_count
from ckc.heuristics.ohckc_leftovers import ANY_LENGTH, place_leftovers
from ckc.heuristics.ohckc_state import Instance, new_scratch, new_state, solution_of
from ckc.heuristics.ohckc_table import Checkpoint, row_blocks

_CELLS_A_CALL = 1 << 27


class Attempt(NamedTuple):
    """The outcome of a construction. The radius is infinite if it left too many clients unserved."""

    radius: float
    solution: Solution


class Graph(NamedTuple):
    """The bottleneck graph at a radius."""

    radius: float
    reach: Bits  # (m, words) the clients in each site's range


def bottleneck_graph(instance: Instance, radius: float, checkpoint: Checkpoint) -> Graph:
    m, n = instance.by_site.shape
    radius = min(float(radius), ANY_LENGTH)
    reach = np.empty((m, word_count(n)), np.uint64)
    for block in row_blocks(m, n, _CELLS_A_CALL):
        checkpoint()
        mark_reach(instance.by_site[block], radius, reach[block])
    return Graph(radius, reach)


def best_construction(instance: Instance, graph: Graph, firsts: range, checkpoint: Checkpoint) -> Attempt:
    """The best of the constructions that start from each of ``firsts``; among equals, the last."""
    state, scratch = new_state(instance), new_scratch(instance)
    steps = max(1, _CELLS_A_CALL // instance.by_site.size)  # a step reads the matrix once at most
    best = Attempt(math.inf, solution_of(state))
    for first in firsts:
        checkpoint()
        while not open_centers(instance, graph.reach, state, scratch, first, steps):
            checkpoint()
        radius = place_leftovers(instance, state, graph.radius if instance.covering else ANY_LENGTH)
        if radius <= best.radius:
            best = Attempt(radius, solution_of(state))
    return best
