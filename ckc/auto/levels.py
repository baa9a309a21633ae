"""From a problem and a radius to the graph that the search and the prover work on."""

import math

import numpy as np

from ckc.arrays import Arcs
from ckc.distances import PairDistances
from ckc.heuristics.search.graph import Graph, build_graph
from ckc.problem import Problem

_SAMPLED_CELLS = 1 << 19


def usable_arcs(problem: Problem, radius: float) -> Arcs:
    """The pairs within ``radius`` whose site can open and has room for the client."""
    rules, arcs = problem.rules, problem.distances.within(radius)
    if rules.allowed.all() and 2 * rules.demand.max() <= rules.capacity.min():
        return arcs
    client = arcs.clients()
    needed = rules.demand[client]
    if problem.serves_self:
        needed = needed + np.where(client == arcs.site, 0, rules.demand[arcs.site])
    return arcs.where(rules.allowed[arcs.site] & (needed <= rules.capacity[arcs.site]))


def graph_within(problem: Problem, radius: float) -> Graph:
    return build_graph(usable_arcs(problem, radius), problem.rules)


def level_of(graph: Graph, radius: float) -> int:
    """The number of arcs within ``radius``."""
    return int(np.searchsorted(graph.length, radius, "right"))


def radius_of(graph: Graph, level: int) -> float:
    return float(graph.length[level - 1]) if level else 0.0


def radius_holding(problem: Problem, pairs: float) -> float:
    """About the radius within which there are so many pairs; infinite if there are not that many."""
    distances = problem.distances
    n, m = distances.shape
    if isinstance(distances, PairDistances):
        lengths, rank = distances.arcs.length, pairs
    elif pairs >= n * m:
        return math.inf
    else:
        sample = np.arange(0, n, math.ceil(n * m / _SAMPLED_CELLS))
        lengths, rank = distances.between(sample[:, None], np.arange(m)).ravel(), pairs * len(sample) / n
    return float(np.partition(lengths, int(rank))[int(rank)]) if rank < len(lengths) else math.inf
