import math

import numpy as np
import pytest

from ckc.models.safe_numbers import tame_row, whole_bound, whole_weights


@pytest.mark.parametrize(
    "radii", [[0], [0, 1e-9, 2e-9, 1e12], [0, 1e12 - 2, 1e12 - 1, 1e12], np.sqrt(np.arange(5000))]
)
def test_weights_are_small_and_keep_the_order(radii):
    """No two distances merge, and no weight passes twice their number."""
    weights = whole_weights(np.array(radii, float))
    assert weights[0] == 0 and (np.diff(weights) > 0).all() and weights[-1] <= 2 * len(radii)


@pytest.mark.parametrize(
    ("bound", "proved"),
    [(5.0001, 5), (4.9999, 5), (5.1, 6), (math.inf, math.inf), (-math.inf, -math.inf), (math.nan, -math.inf)],
)
def test_a_bound_is_rounded_up_only_beyond_the_noise(bound, proved):
    """A bound that is not a number proves nothing."""
    assert whole_bound(bound) == proved


def test_a_tamed_row_cuts_off_no_more_than_the_original():
    """HiGHS would drop the tiny coefficient, which strengthens the row; so it is raised instead."""
    coefficients, least = tame_row(np.array([1e12, 1.0, -1.0, 0.0]), 5e11)
    assert coefficients.tolist() == [1, 1e-4, 0, 0] and least == 0.5
