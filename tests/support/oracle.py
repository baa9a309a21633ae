"""Tiny seeded problems of every variant, and their optima by enumeration."""

import itertools
import math

import numpy as np

import ckc

VARIANTS = [
    "unit",
    "site-capacities",
    "uncapacitated",
    "demands-self",
    "demands-anywhere",
    "separate-sites",
    "forbidden-pairs",
    "required",
    "outliers",
    "everything",
]


def six_vertices(**options):
    """The OHCKC paper's example: points on a line, with the optimum 4 at k = 2 and L = 2."""
    line = np.array([0, 1, 2, 3, 7, 8])
    return ckc.Problem.from_matrix(abs(line[:, None] - line), **({"k": 2, "L": 2} | options))


def tiny_problem(variant, seed, most=8):
    """A problem with up to ``most`` clients. Some are infeasible."""
    rng = np.random.default_rng([VARIANTS.index(variant), seed])

    def has(feature):
        return variant == feature or (variant == "everything" and rng.random() < 0.5)

    n = int(rng.integers(4, most + 1))
    m = int(rng.integers(2, n)) if has("separate-sites") else n
    k = int(rng.integers(1, min(m, 4) + 1))
    points = rng.integers(0, 30, (n + m, 2))
    sites = points[:n] if m == n else points[n:]
    distances = np.round(np.linalg.norm(points[:n, None] - sites, axis=2))
    if has("forbidden-pairs"):
        distances = np.where(rng.random((n, m)) < 0.25, np.inf, distances + rng.integers(0, 9, (n, m)))
    plain = variant in VARIANTS[:3]
    demand = rng.integers(0, 10, n) if not plain and ("demands" in variant or seed % 2) else np.ones(n, int)
    share = demand.sum() / k
    capacity = np.ceil(share * rng.uniform(0.8, 1.5, m))
    return ckc.Problem.from_matrix(
        distances,
        k=k,
        demand=demand,
        capacity={"unit": math.ceil(share), "uncapacitated": None}.get(variant, capacity),
        own_demand="self"
        if plain or variant == "demands-self" or (rng.random() < 0.5 and "any" not in variant)
        else "anywhere",
        open=rng.choice(m, rng.integers(1, k + 1), replace=False) if has("required") else (),
        outliers=int(rng.integers(1, 3)) if has("outliers") else 0,
    )


def center_sets(problem):
    """Every allowed choice of open sites, the empty one included."""
    m = len(problem.sites)
    for size in range(min(problem.k, m) + 1):
        for centers in itertools.combinations(range(m), size):
            if set(problem.required) <= set(centers):
                yield centers


def assignments(problem, centers, radius):
    """Every valid assignment to ``centers`` within ``radius``, with -1 for unserved."""
    distances = problem.distances.matrix().tolist()
    demand, room = problem.amounts.demand.tolist(), problem.amounts.capacity.tolist()

    def extend(chosen):
        client = len(chosen)
        if client == len(demand):
            yield chosen
            return
        pinned = problem.serves_self and client in centers
        for site in [client] if pinned else centers:
            length = distances[client][site]
            if length <= radius and length < math.inf and demand[client] <= room[site]:
                room[site] -= demand[client]
                yield from extend((*chosen, site))
                room[site] += demand[client]
        if not pinned and chosen.count(-1) < problem.outliers:
            yield from extend((*chosen, -1))

    return extend(())


def optimum(problem):
    """The least radius, or None if there is no solution."""
    matrix = problem.distances.matrix()
    radii = sorted({0.0, *matrix[np.isfinite(matrix)].tolist()})
    best = None
    for centers in center_sets(problem):
        while radii and next(assignments(problem, centers, radii[-1]), None) is not None:
            best = radii.pop()
    return best
