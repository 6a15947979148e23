"""Rare, heavy-tailed, tiny, huge and complex values: listed, drawn, from chains and weighted."""

import math
import tracemalloc
import warnings
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from sislib import Logs, ReliabilityWarning, estimate_expectation, families, latin, sample_matchings
from sislib.expectations import statistic

from ..helpers import unreliable_is_fine
from .hard_functions import AWKWARD, FAMILIES, covered, fixed, fixed_point_law

J = np.ones((12, 12))
QUICK = {"vectorized": True, "workers": 1}


@cache
def weighted_sample():
    return sample_matchings(J, 2000, method="paper", rng=1)


def drawn(f, **options):
    return estimate_expectation(J, f, samples=2000, rng=1, **QUICK, **options)


def weighted(f, **options):
    return weighted_sample().expectation(f, vectorized=True, **options)


def to_a_tolerance(f, **options):
    return estimate_expectation(J, f, rtol=0.05, rng=1, **QUICK, **options)


def by_default(f, **options):
    return estimate_expectation(J, f, rng=1, **QUICK, **options)


def listed(f, **options):
    return estimate_expectation(1 + np.eye(5), f, **QUICK, **options)


def prize(matchings):
    return 1e6 * (fixed(matchings) >= 9)


def first_few(count):
    """An f that is 1 for the first samples of a run, and 0 after them."""
    ones = iter(range(count))
    return lambda matchings: np.array([next(ones, None) is not None for _ in matchings], float)


both_samplers = pytest.mark.parametrize("mean_of", [drawn, weighted])
every_way = pytest.mark.parametrize(
    "mean_of", [drawn, weighted, to_a_tolerance, by_default, listed]
)


@unreliable_is_fine
@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.long
def test_reliable_intervals_cover(name):
    A, f, exact, options = FAMILIES[name]()
    runs = [estimate_expectation(A, f, rng=seed, workers=1, **options) for seed in range(30)]
    hits = [covered(run, exact) for run in runs if run.reliable]
    assert name in AWKWARD or len(hits) == len(runs)
    assert len(hits) - sum(hits) <= 0.1 * len(hits) + 1  # one more, since the runs are few


@pytest.mark.parametrize("name", ["6 ** fixed points", "a prize for 7 fixed points"])
def test_the_exact_means_are_those_worked_out_elsewhere(name):
    assert round(FAMILIES[name]()[2], 2) == {"6": 148.11, "a": 83.11}[name[0]]


@both_samplers
@pytest.mark.parametrize("sign", [1, -1, 1j])
def test_a_heavy_tail_is_not_reliable(mean_of, sign):
    with pytest.warns(ReliabilityWarning, match="f has a heavy tail"):
        assert not mean_of(lambda m: sign * 6.0 ** fixed(m)).reliable


@both_samplers
@pytest.mark.parametrize(
    ("awkward", "reason"),
    [(lambda m: 6.0 ** fixed(m), "has a heavy tail"), (prize, "never varied")],
)
@pytest.mark.parametrize("ordinary", [fixed, lambda m: fixed(m) > 0])
def test_an_awkward_entry_is_named(mean_of, awkward, reason, ordinary):
    with pytest.warns(ReliabilityWarning, match=rf"entry \[1\] of f {reason}"):
        assert not mean_of(lambda m: np.column_stack([ordinary(m), awkward(m)])).reliable


def test_a_run_in_doubt_goes_on_for_a_bounded_time():
    with pytest.warns(ReliabilityWarning) as caught:
        found = estimate_expectation(J, lambda m: 6.0 ** fixed(m), atol=1e9, rng=1, **QUICK)
    assert "heavy tail" in str(caught[0].message) and caught[0].filename == __file__
    assert not found.reliable and found.replicates == 8 * 1024


@pytest.mark.parametrize("mean_of", [drawn, weighted, to_a_tolerance, by_default])
@pytest.mark.parametrize("f", [prize, lambda m: 1 + prize(m), lambda m: (m / 7).cumsum(1)[:, -1]])
def test_a_function_that_never_varied_has_no_error_bar(mean_of, f):
    with pytest.warns(ReliabilityWarning, match="f never varied.*bounds") as caught:
        found = mean_of(f)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert not found.reliable and found.replicates < 10_000
    assert found.interval() == (-math.inf, math.inf) and "± inf" in repr(found)


@both_samplers
def test_a_function_must_vary_more_than_a_handful_of_times(mean_of):
    with pytest.warns(ReliabilityWarning, match="only a handful"):
        assert not mean_of(first_few(3)).reliable
    assert mean_of(first_few(3), bounds=(0, 1)).reliable and mean_of(first_few(10)).reliable


@both_samplers
def test_bounds_allow_for_what_was_never_seen(mean_of):
    found, event = mean_of(prize, bounds=(0, 1e6)), mean_of(lambda m: prize(m) > 0)
    assert found.reliable and event.reliable
    assert found.interval() == (0, pytest.approx(1e6 * event.interval()[1]))
    assert 3 / 2000 < event.interval()[1] < 5 / 2000


@both_samplers
def test_one_bound_cuts_the_interval_but_vouches_for_nothing(mean_of):
    with pytest.warns(ReliabilityWarning, match="never varied"):
        assert mean_of(prize, bounds=(0, math.inf)).interval() == (0, math.inf)


@every_way
@pytest.mark.parametrize("f", [fixed, lambda m: -fixed(m), lambda m: 1j * fixed(m)])
def test_a_value_outside_the_bounds_is_an_error(mean_of, f):
    with pytest.raises(ValueError, match=r"outside bounds=\(0.0, 2.0\)"):
        mean_of(f, bounds=(0, 2))


@both_samplers
@pytest.mark.parametrize("bounds", [1, (1, 0), (0, math.nan), (0, 1, 2), "01", (0, None), (0, 1j)])
def test_bad_bounds(mean_of, bounds):
    with pytest.raises(ValueError, match="bounds must be two real numbers"):
        mean_of(fixed, bounds=bounds)


@pytest.mark.parametrize("value", [Fraction(1, 10**400), 10**400, "x", None, {}])
def test_a_value_that_no_float_holds_is_an_error(value):
    with pytest.raises(ValueError, match="f must"):
        estimate_expectation(np.ones((3, 3)), lambda _: value)


def test_fractions_and_long_integers_are_numbers():
    found = estimate_expectation(np.ones((3, 3)), lambda m: [Fraction(int(m[0]), 3), 10**30])
    assert found.mean == pytest.approx([1 / 3, 1e30])


def test_uneven_weights_do_not_put_an_ordinary_function_in_doubt():
    sample = sample_matchings(families.dimers(8, 8), 20_000, method="uniform", rng=1)
    assert sample.estimate.ess < len(sample) / 5
    assert sample.expectation(lambda m: m, vectorized=True).reliable


def test_rectangles_get_the_same_scrutiny():
    sample = latin.sample_rectangles(5, 4000, rng=1)
    assert sample.expectation(np.trace).reliable
    assert sample.expectation(lambda _: 0.0, bounds=(0, 1)).reliable
    with pytest.warns(ReliabilityWarning, match="never varied"):
        assert not sample.expectation(np.sum).reliable


@pytest.mark.parametrize("scale", [1, 1e-200, 7])
def test_a_table_of_indicators_may_have_impossible_cells(scale):
    options = {"samples": 2000, "rng": 1, **QUICK}
    events = estimate_expectation(1 - np.eye(6), lambda m: np.eye(6, dtype=bool)[m], **options)
    floats = estimate_expectation(1 - np.eye(6), lambda m: scale * np.eye(6)[m], **options)
    assert floats.reliable and "taken to have the same two values" in floats.method
    assert np.divide(floats.interval(), scale) == pytest.approx(np.array(events.interval()))


def assert_scaled(found, plain, factor):
    assert (found.replicates, found.reliable) == (plain.replicates, plain.reliable)
    assert found.exact == plain.exact
    assert found.mean / factor == pytest.approx(plain.mean, rel=1e-9)
    assert found.standard_error / abs(factor) == pytest.approx(plain.standard_error, rel=1e-9)


@every_way
@pytest.mark.parametrize("factor", [1e-300, -1e-170, 3, 1e160, 1e300, 1e200j, [1e-300, 1e300]])
def test_results_scale_with_the_function(mean_of, factor):
    factor = np.array(factor)
    assert_scaled(mean_of(lambda m: np.multiply.outer(fixed(m), factor)), mean_of(fixed), factor)


@unreliable_is_fine
@pytest.mark.parametrize("factor", [1e-300, 1e300, 1j])
def test_results_from_chains_scale_too(only_chains, factor, monkeypatch):
    disagreements, judged = [], statistic._judged
    monkeypatch.setattr(
        statistic,
        "_judged",
        lambda mean, *rest: disagreements.append(mean.disagreement) or judged(mean, *rest),
    )
    found, plain = to_a_tolerance(lambda m: factor * fixed(m)), to_a_tolerance(fixed)
    assert "Markov" in plain.method and plain.reliable
    assert_scaled(found, plain, factor)
    assert disagreements[0] == pytest.approx(disagreements[1])


@unreliable_is_fine
@both_samplers
@pytest.mark.parametrize("f", [fixed, lambda m: 6.0 ** fixed(m), lambda m: 1 * (fixed(m) > 1)])
@pytest.mark.parametrize("constant", [-1, 1e9, 5j])
def test_a_constant_moves_only_the_mean(mean_of, f, constant):
    found, plain = mean_of(lambda m: f(m) + constant), mean_of(f)
    assert found.mean - constant == pytest.approx(plain.mean, abs=1e-4)
    assert found.standard_error == pytest.approx(plain.standard_error, rel=1e-4)
    assert found.reliable == plain.reliable


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("options", [{}, {"samples": 4000}])
def test_the_mean_follows_the_matrix(seed, options):
    rng, n = np.random.default_rng(seed), 6
    A, cost = rng.random((n, n)) * (rng.random((n, n)) < 0.8) + np.eye(n), rng.random((n, n))
    rows, columns = rng.permutation(n), rng.permutation(n)
    scales = 10 ** rng.uniform(-300, 300, (n, 1))
    logs = np.log(A, where=A > 0, out=np.full((n, n), -np.inf))

    def mean(A, cost, **options):
        return estimate_expectation(A, lambda m: cost[range(n), m].sum(1), **QUICK, **options)

    exact = mean(A, cost).mean
    for same in [
        (A[rows][:, columns], cost[rows][:, columns]),
        (A.T, cost.T),
        (A * scales, cost),
        (A * scales.T, cost),
        (Logs(logs + 10 * np.log(scales)), cost),
    ]:
        found = mean(*same, rng=seed, **options)
        assert found.reliable and found.exact == (not options)
        assert abs(found.mean - exact) <= 4.5 * found.standard_error + 1e-9


@pytest.mark.parametrize(
    ("f", "half_width"),
    [
        (lambda m: fixed(m) - 1, 0.01),  # of the standard deviation
        (lambda m: fixed(m) + 4, 0.05),  # of the mean
        (lambda m: fixed(m) == 0, 0.01),  # of the gap between two values
        (lambda m: 1e-9 * (fixed(m) == 0), 1e-11),
    ],
)
def test_the_default_tolerance(f, half_width):
    assert by_default(f).half_width() == pytest.approx(half_width, rel=0.15)


def test_complex_values_are_listed():
    found = estimate_expectation(np.ones((4, 4)), lambda m: np.exp(1j * fixed(m)))
    assert found.exact and complex(found) == pytest.approx(0.4238 + 0.4763j, abs=1e-4)
    assert repr(found).startswith("0.4238") and repr(found).endswith("j (exact)")
    with pytest.raises(TypeError, match="complex"):
        float(found)


@both_samplers
def test_a_complex_mean_has_the_errors_of_both_parts(mean_of):
    found = mean_of(lambda m: np.exp(1j * fixed(m)))
    real, imaginary = (mean_of(lambda m, g=g: g(fixed(m))) for g in (np.cos, np.sin))
    assert found.mean == pytest.approx(real.mean + 1j * imaginary.mean)
    assert found.standard_error == pytest.approx(
        math.hypot(real.standard_error, imaginary.standard_error)
    )
    (low, high), exact = found.interval(0.999), fixed_point_law(12) @ np.exp(1j * np.arange(13))
    assert low.real < exact.real < high.real and low.imag < exact.imag < high.imag


@pytest.mark.parametrize(
    "A", [[[1, 1e-200], [1e-200, 1]], Logs(math.log(1e-200) * (1 - np.eye(2)))]
)
def test_a_chance_that_no_float_holds_still_counts(A):
    found = estimate_expectation(A, lambda m: 1e300 * m[0])
    assert found.exact and found.mean / 1e-100 == pytest.approx(1, rel=1e-10)
    with pytest.warns(ReliabilityWarning, match="too small for a float"):
        assert not estimate_expectation(A, lambda m: m[0]).exact


def test_terms_that_cancel_are_not_exact():
    def sign(matchings):
        return np.linalg.det(np.eye(4)[matchings]).round()

    A = np.outer([1, 3, 7, 9], [0.1, 0.2, 0.3, 0.7])
    with pytest.warns(ReliabilityWarning, match="its terms cancel"):
        found = estimate_expectation(A, lambda m: 1e20 * sign(m) + 1, **QUICK)
    low, high = found.interval()
    assert not found.exact and low < 1 < high and "±" in repr(found)
    some_digits = estimate_expectation(A, lambda m: 1e9 * sign(m) + 1, **QUICK)
    assert not some_digits.exact and abs(some_digits.mean - 1) < some_digits.half_width() < 0.01
    nearly_even = 1e300 * (1 + 1e-15 * np.eye(4))  # its logarithms are all the same float
    with pytest.warns(ReliabilityWarning, match="its terms cancel"):
        assert not estimate_expectation(nearly_even, sign, **QUICK).exact
    assert repr(estimate_expectation(np.ones((4, 4)), sign, **QUICK)) == "0 (exact)"


def test_keeping_the_tails_of_an_array_takes_no_more_memory_in_a_longer_run():
    def peak(samples):
        tracemalloc.start()
        with warnings.catch_warnings(action="ignore"):
            estimate_expectation(J, lambda m: 3.0**m, samples=samples, **QUICK)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(80_000) < 1.5 * peak(10_000)
