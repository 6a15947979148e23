"""The front doors with the caller's Q or order of the rows."""

import numpy as np
import pytest

import sislib
from sislib import estimate_expectation, estimate_permanent, families

from ..helpers import assert_matches

A = families.block_model(8, 0.9, 0.5, rng=0) * np.linspace(1, 1.5, 8)
Q = A * np.random.default_rng(0).uniform(0.8, 1.25, A.shape)
CHOICES = [{"Q": Q}, {"row_order": range(7, -1, -1)}, {"Q": Q, "row_order": range(8)}]


def first_column(matchings):
    return matchings[..., 0]


@pytest.mark.parametrize("choice", CHOICES)
def test_a_small_matrix_is_sampled_as_sample_matchings_would(choice):
    count = estimate_permanent(A, samples=200_000, rng=1, **choice)
    sample = sislib.sample_matchings(A, 200_000, rng=1, **choice)
    assert not count.exact and count == sample.estimate
    assert_matches(count, sislib.exact_permanent(A))
    mean = estimate_expectation(A, first_column, samples=200_000, vectorized=True, rng=1, **choice)
    assert mean.mean == pytest.approx(sample.expectation(first_column, vectorized=True).mean)


@pytest.mark.parametrize("goal", [{}, {"atol": 0.02}, {"rtol": 0.005}])
def test_a_mean_is_drawn_to_its_tolerance(goal):
    exact = estimate_expectation(A, first_column).mean
    mean = estimate_expectation(A, first_column, Q=Q, vectorized=True, rng=1, **goal)
    asked = goal.get("atol") or goal.get("rtol", 0.01) * exact
    assert mean.reliable and not mean.exact and asked / 2 < mean.half_width() < 1.02 * asked
    assert abs(mean.mean - exact) < 4 * mean.standard_error


def test_a_matrix_with_one_matching_is_sampled_too():
    assert estimate_permanent(2 * np.eye(3), Q=np.ones((3, 3)), rng=1).value == pytest.approx(8)


@pytest.mark.parametrize(
    "door", [estimate_permanent, lambda A, **more: estimate_expectation(A, first_column, **more)]
)
def test_a_proposal_that_cannot_serve_is_refused(door):
    with pytest.raises(ValueError, match=r"Q\[0, 1\] is 0, but that edge lies in a perfect"):
        door(np.ones((3, 3)), Q=np.eye(3))
    with pytest.raises(ValueError, match="cannot go with unmatched_rows"):
        door(A, Q=Q, unmatched_rows=1, unmatched_columns=1)
    with pytest.raises(ValueError, match="each of the rows 0 to 7 once"):
        door(A, row_order=[0] * 8)


def test_a_checkpoint_belongs_to_its_proposal(tmp_path):
    run = {"samples": 2000, "rng": 1, "checkpoint": tmp_path / "saved"}
    assert estimate_permanent(A, Q=Q, **run) == estimate_permanent(A, Q=Q, **run)
    with pytest.raises(sislib.CheckpointError, match="another input"):
        estimate_permanent(A, Q=A, **run)
