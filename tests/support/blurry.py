"""Tiny seeded problems whose numbers a MIP solver's tolerances would blur."""

import numpy as np

import ckc


def blurry_problem(seed):
    """Demands up to 1e12 that fit a hidden partition exactly or miss by one, and distances of any scale."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, 9))
    k = int(rng.integers(2, 4))
    return ckc.Problem.from_matrix(
        _distances(rng, n),
        k=k,
        **_amounts(rng, n, k),
        own_demand=str(rng.choice(["self", "anywhere"])),
        outliers=int(rng.random() < 0.2),
        open=[0] if rng.random() < 0.2 else [],
    )


def _distances(rng, n):
    kinds = [
        10.0 ** rng.integers(-9, 13, (n, n)),
        rng.integers(1, 9, (n, n)) * 1e-9,
        1e12 - rng.integers(0, 9, (n, n)),
        rng.integers(0, 30, (n, n)).astype(float),
    ]
    distances = kinds[rng.integers(len(kinds))]
    distances[rng.random((n, n)) < rng.choice([0, 0.2])] = np.inf
    if rng.random() < 0.7:
        np.fill_diagonal(distances, 0)
    return distances


def _amounts(rng, n, k):
    size = 10 ** int(rng.integers(2, 13))
    kinds = [
        rng.integers(size // 10, size, n),
        size - rng.integers(0, 4, n),
        rng.integers(0, 2, n) * size + rng.integers(0, 4, n),
    ]
    demand = kinds[rng.integers(len(kinds))]
    loads = np.bincount(rng.permutation(n) % k, demand, k).astype(np.int64)
    capacity = rng.choice(loads, n) if rng.random() < 0.4 else np.full(n, loads.max())
    return {"demand": demand, "capacity": np.maximum(0, capacity - rng.integers(0, 2, n))}
