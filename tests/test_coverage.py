"""Reliable intervals hold the truth, however nearly certain or wildly scaled the matrix.

``make reliability`` is the long form.
"""

import numpy as np
import pytest
from scipy.stats import binom

import sislib

from .hard_families import FAMILIES
from .helpers import unreliable_is_fine
from .reliability import planned_only_once

RUNS = 20
WORK = RUNS * 5e5  # samples times entries; the dearest families get fewer runs


def misses(estimates, log_exact):
    """In half-widths."""
    intervals = np.array([estimate.log_interval() for estimate in estimates]).reshape(-1, 2)
    return abs(intervals.mean(axis=1) - log_exact) / (np.diff(intervals).ravel() / 2)


def assert_honest(estimates, log_exact):
    """Nearly all are reliable, for otherwise a sampler could pass by always being in doubt."""
    assert np.mean([estimate.reliable for estimate in estimates]) >= 0.9
    missed = misses([estimate for estimate in estimates if estimate.reliable], log_exact)
    assert (missed > 1).sum() <= binom.isf(0.001, len(missed), 0.05)
    assert missed.max() < 3


@pytest.fixture(autouse=True)
def one_matrix():
    with planned_only_once():
        yield


@unreliable_is_fine
@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.long
def test_auto_is_nearly_always_reliable_and_then_right(name):
    A, log_exact = FAMILIES[name]()
    runs, work = [], 0
    while len(runs) < RUNS and (len(runs) < RUNS / 10 or work < WORK):
        runs.append(sislib.estimate_permanent(A, rtol=0.02, rng=len(runs), workers=1))
        work += runs[-1].samples * A.size
    assert_honest(runs, log_exact)


@unreliable_is_fine
@pytest.mark.parametrize("name", ["ones + 1e4 I, 20", "20 tracks", "blocks joined by 1e-4"])
def test_the_papers_algorithm_claims_no_false_certainty_either(name):
    A, log_exact = FAMILIES[name]()
    runs = [sislib.estimate_permanent(A, method="paper", rng=seed) for seed in range(RUNS)]
    assert not any(run.exact for run in runs)
    assert_honest(runs, log_exact)
