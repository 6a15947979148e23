"""Counts with unmatched rows and columns."""

import math

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

import sislib
from sislib import estimate_permanent, exact_permanent, families
from sislib.samplers import unmatched as sampled

from .expectations import oracles
from .helpers import assert_matches

WAYS = {"route_law", "subset_law", "glynn"}
BOTH = {"unmatched_rows": 1, "unmatched_columns": 1}


def total(A, rows, columns):
    return sum(oracles.weighted_matchings(A, rows, columns).values())


@given(oracles.problems())
def test_counts_match_enumeration(arguments):
    A, rows, columns = arguments
    weights = {"unmatched_rows": rows, "unmatched_columns": columns}
    count = exact_permanent(A, **weights)
    assert type(count) is int and count == total(*arguments)
    assert exact_permanent(A / 4, **weights) == pytest.approx(total(A / 4, rows, columns))
    estimate = estimate_permanent(A, **weights)
    assert estimate.exact and estimate.value == pytest.approx(count)


def test_all_matchings_of_the_chessboard():
    assert exact_permanent(families.dimers(8, 8), **BOTH) == 179788343101980135  # OEIS A028420


@pytest.mark.parametrize("way", sorted(WAYS))
def test_each_way_keeps_huge_integers_whole(way, without_exact):
    without_exact(*(WAYS - {way}))
    A, rows, columns = [[10**30 + 1, 2, 3], [4, 0, 6]], [7, 10**20 + 3], [1, 0, 5]
    weights = {"unmatched_rows": rows, "unmatched_columns": columns}
    assert exact_permanent(A, **weights) == total(A, rows, columns)
    halves = np.array(A, float) + 0.5
    assert exact_permanent(halves, **weights) == pytest.approx(total(halves, rows, columns))


def test_dense_rectangles():
    assert exact_permanent(np.ones((8, 300)), unmatched_columns=1) == math.perm(300, 8)
    rooks = sum(math.comb(16, k) * math.perm(16, k) for k in range(17))
    assert exact_permanent(np.ones((16, 16)), **BOTH) == rooks


def test_a_large_dense_rectangle_is_estimated():
    A = 1 - np.eye(50, 60)
    count = sum((-1) ** k * math.comb(50, k) * math.perm(60 - k, 50 - k) for k in range(51))
    assert_matches(estimate_permanent(A, unmatched_columns=1, rtol=0.004, rng=1), count)


def test_the_papers_method_runs_on_the_square_form():
    A, rows, columns = np.array([[1, 2, 0, 1], [3, 1, 1, 0], [0, 1, 4, 2]]), [1, 0, 3], [2, 1, 0, 1]
    weights = {"unmatched_rows": rows, "unmatched_columns": columns}
    estimate = estimate_permanent(A, method="paper", rtol=0.004, rng=1, **weights)
    assert not estimate.exact
    assert_matches(estimate, total(A, rows, columns))


def test_the_sweep_is_unbiased(monkeypatch, without_exact):
    rng = np.random.default_rng(0)
    A = sparse.csr_array(families.dimers(8, 8), dtype=float)
    A.data = rng.lognormal(size=A.nnz)
    weights = {name: rng.random(32) * (rng.random(32) < 0.7) for name in BOTH}
    count = exact_permanent(A, **weights)
    without_exact()
    monkeypatch.setattr("sislib.samplers.target.MOST_FILL", 0)
    monkeypatch.setattr(sampled, "trial_of", lambda cavity: sampled.Trial(cavity, math.inf))
    monkeypatch.setattr("sislib.samplers.sweep.POPULATION_SECONDS", (1e-4, 1e-4))
    estimate = estimate_permanent(A, rtol=0.002, rng=1, workers=1, **weights)
    assert not estimate.exact and estimate.replicates > 50
    assert_matches(estimate, count)


def test_what_is_too_large_is_refused():
    A = families.dimers(70, 70)
    with pytest.raises(sislib.TooLargeError, match="keeps it sparse"):
        estimate_permanent(A, method="paper", **BOTH)
    with pytest.raises(sislib.TooLargeError, match="estimate the permanent instead"):
        exact_permanent(np.ones((40, 40)), **BOTH)


def test_a_rectangle_needs_an_option_and_no_signs():
    for count in exact_permanent, estimate_permanent:
        with pytest.raises(ValueError, match="unmatched_rows or unmatched_columns"):
            count(np.ones((2, 3)))
    with pytest.raises(ValueError, match="with unmatched rows or columns"):
        exact_permanent([[1, -1]], unmatched_columns=1)
