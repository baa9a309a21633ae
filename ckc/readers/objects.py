"""Problems from Python objects."""

from typing import Any

import numpy as np

from ckc.distances import MatrixDistances, PointDistances
from ckc.places import Places, numbered
from ckc.problem import Problem, assemble


def from_points(
    points: Any, k: int, *, distance: str = "euclidean", sites: Any = None, **rules: Any
) -> Problem:
    xy = np.array(points, float)
    site_xy = xy if sites is None else np.array(sites, float)
    site_places = None if sites is None else Places(numbered(len(site_xy)), site_xy)
    distances = PointDistances(xy, site_xy, distance)
    return assemble(distances, Places(numbered(len(xy)), xy), site_places, k=k, **rules)


def from_matrix(distances: Any, k: int, **rules: Any) -> Problem:
    values = np.array(distances, float)
    n, m = values.shape
    sites = None if n == m else Places(numbered(m))
    return assemble(MatrixDistances(values), Places(numbered(n)), sites, k=k, **rules)
