import math
from itertools import combinations_with_replacement, permutations, product

import numpy as np
import pytest
from hypothesis import given
from scipy.stats import binom, hypergeom

import sislib
from sislib import families, theory
from sislib.theory import proof_steps

from . import forecast_trials, oracles
from .helpers import assert_average_matches, with_matching


@given(with_matching(4))
def test_weight_law_matches_enumeration(A):
    Q, found = sislib.doubly_stochastic(A), oracles.matchings(A)
    p = np.array(
        [
            oracles.probability(A, Q, order, m)
            for order in permutations(range(len(A)))
            for m in found
        ]
    )
    rho = 1 / (p * len(found))
    assert theory.weight_law(A, Q) == pytest.approx((np.log(rho).mean(), rho.mean() - 1), abs=1e-9)


def test_the_estimated_divergence_matches_the_exact_one():
    A = families.arrow(6).toarray()
    sample = sislib.sample_matchings(A, 600_000, method="uniform", rng=0)
    assert_average_matches(theory.estimate_divergence(sample), theory.weight_law(A, A).divergence)


def test_fibonacci_divergence_matches_enumeration():
    A, chances = families.fibonacci(6).toarray(), [0.2, 0.3, 0.5, 0.6, 0.9]
    Q = np.diag(chances, 1) + np.diag(1 - np.array([*chances, 0])) + np.eye(6, k=-1)
    p = np.array([oracles.probability(A, Q, range(6), m) for m in oracles.matchings(A)])
    assert theory.fibonacci_divergence(chances) == pytest.approx(-np.log(p * len(p)).mean())


@given(with_matching())
def test_the_classical_bounds_hold_and_marginals_sum_to_one(A):
    log_count = math.log(sislib.exact_permanent(A))
    assert (
        theory.log_van_der_waerden_bound(A) - 1e-9
        <= log_count
        <= theory.log_bregman_bound(A) + 1e-9
    )
    assert theory.exact_marginals(A).sum(axis=0) == pytest.approx(1)


def test_the_sufficient_sample_count_solves_the_proofs_inequality():
    L = theory.printed_divergence_bound(100, 0.25)
    assert pytest.approx(math.log(100) / 4 + 4 + 4 * math.log(2)) == L
    t = theory.printed_log_sufficient_samples(100, 0.25, 0.1) - L
    assert 2 * math.sqrt((L + 2) / (L + t / 2)) == pytest.approx(0.1)


@pytest.mark.parametrize("lam", [0.05, 0.25, 0.4])
def test_lambda_dense_graphs_are_so(lam):
    A = families.lambda_dense(20, lam, rng=0)
    assert min(A.sum(axis=0).min(), A.sum(axis=1).min()) == round((0.5 + lam) * 20) + 1


@given(with_matching(4))
def test_the_log_weight_bound_is_that_of_a_sampler_that_ignores_dead_ends(A):
    Q, found = sislib.doubly_stochastic(A), oracles.matchings(A)
    log_weights = [
        sum(math.log(sum(Q[i, m[k]] for k in order[t:]) / Q[i, m[i]]) for t, i in enumerate(order))
        for order in permutations(range(len(A)))
        for m in found
    ]
    bound = theory.mean_log_weight_bound(theory.exact_marginals(A), Q)
    assert bound == pytest.approx(np.mean(log_weights), abs=1e-9)
    assert theory.weight_law(A, Q).divergence + math.log(len(found)) <= bound + 1e-9


def test_the_extreme_proposal_heaps_each_row_and_has_no_finite_bound():
    Q = np.array([[0.4, 0.1, 0.3, 0.2], [0.25] * 4, [0, 0.5, 0.5, 0], [0.1, 0.2, 0.2, 0.5]])
    heaped = theory.extreme_proposal(Q)
    assert heaped[:3] == pytest.approx(np.array([[0.4, 0, 0.4, 0.2], Q[1], Q[2]]))
    assert sorted(heaped[3]) == pytest.approx([0, 0, 0.5, 0.5])
    assert theory.mean_log_weight_bound(Q, heaped) == math.inf


@pytest.mark.parametrize(
    ("P", "Q", "message"),
    [([1, 0], [1], "shape"), ([1] * 17, [1] * 17, "order 16"), ([1, 0], [1, -1], "non-negative")],
)
def test_the_log_weight_bound_names_what_is_wrong(P, Q, message):
    with pytest.raises((ValueError, sislib.TooLargeError), match=message):
        theory.mean_log_weight_bound(P, Q)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: theory.weight_law(np.ones((2, 2)), np.ones((3, 3))), "shape"),
        (lambda: theory.weight_law(np.ones((2, 2)), np.eye(2)), "positive on every edge"),
        (lambda: theory.exact_marginals([[1, 1], [0, 0]]), "no perfect matching"),
        (lambda: theory.fibonacci_divergence([0.5, 1]), "between 0 and 1"),
        (lambda: theory.any_graph_divergence_bound([[1, 2], [1, 1]]), "zeros and ones"),
        (lambda: theory.any_graph_divergence_bound(np.eye(2), [0.5, 0.5]), "shape"),
        (lambda: theory.dense_divergence_bound(10, 0), "lam must be"),
        (lambda: theory.dense_divergence_bound(0, 0.1), "n must be"),
        (lambda: theory.log_samples_for_divergence(-1, 0.1), "at least 0"),
        (lambda: theory.log_samples_for_divergence(1, 0), "error must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


# Our proof of Theorem 1.1, by the steps of the chapter "Inside the proof".

ROUNDING = 1e-7  # the scaling's sums are within 1e-8 of 1


def every_graph(n, least_degree=1):
    """With rows and columns both sorted, which some reordering of any matrix achieves."""
    rows = [row for row in product((0, 1), repeat=n) if sum(row) >= least_degree]
    for chosen in combinations_with_replacement(rows, n):
        columns = list(zip(*chosen, strict=True))
        if columns == sorted(columns) and min(map(sum, columns)) >= least_degree:
            yield np.array(chosen)


def one_block(n, zeros):
    A = np.ones((n, n), int)
    A[:zeros, :zeros] = 0
    return A


def phi(q, n):
    return np.log(np.linspace(q, 1, n)).mean(axis=0)


def rising_bounds(A):
    """The exact divergence, and then its bound after each step."""
    n, Q, P = len(A), sislib.doubly_stochastic(A), theory.exact_marginals(A)
    log_per_q = math.log(oracles.permanent(Q))
    return [
        theory.weight_law(A, Q).divergence,
        theory.mean_log_weight_bound(P, Q) - math.log(oracles.permanent(A)),
        P[P > 0] @ phi(Q[P > 0], n) - log_per_q,
        theory.any_graph_divergence_bound(A, P) + math.log(math.factorial(n) / n**n) - log_per_q,
        theory.any_graph_divergence_bound(A, P),
        theory.any_graph_divergence_bound(A),
    ]


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_each_step_holds_on_every_small_graph(n):
    def uses_every_edge(A):  # the others are one of these, with edges that are dropped
        used = {edge for matching in oracles.matchings(A) for edge in enumerate(matching)}
        return len(used) == A.sum()

    graphs = list(filter(uses_every_edge, every_graph(n)))
    assert {A.sum() for A in graphs} >= {n, n * n}
    for A in graphs:
        assert np.diff(rising_bounds(A)).min() > -ROUNDING, A


@given(with_matching(6))
def test_each_step_holds_on_larger_graphs(A):
    assert np.diff(rising_bounds(A)).min() > -ROUNDING


@pytest.mark.parametrize("n", [2, 3, 6])
def test_no_step_loses_anything_on_the_complete_graph(n):
    assert rising_bounds(np.ones((n, n), int)) == pytest.approx([0] * 6, abs=ROUNDING)
    assert theory.dense_divergence_bound(n, 0.5) == 0


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 30, 300])
def test_the_slope_is_that_of_the_tangent_and_is_below_log_n_from_five(n):
    slope = theory.any_graph_divergence_bound(np.eye(n)) / (n - 1)
    step, q = 1e-4 / n, np.geomspace(1e-6, 1, 200)
    assert slope == pytest.approx((phi(1 / n + step, n) - phi(1 / n - step, n)) / (2 * step))
    assert (phi(q, n) <= math.lgamma(n + 1) / n - math.log(n) + slope * (q - 1 / n) + 1e-12).all()
    assert (slope <= math.log(n)) == (n >= 5)


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_the_dense_bound_holds_on_every_small_dense_graph(n):
    graphs = list(every_graph(n, least_degree=n // 2 + 1))
    assert {A.sum() for A in graphs} == set(range(n * (n // 2 + 1), n * n + 1))
    for A in graphs:
        lam, Q = (
            min(A.sum(axis=0).min(), A.sum(axis=1).min()) / n - 0.5,
            sislib.doubly_stochastic(A),
        )
        assert (Q[A > 0] > 0).all()
        assert Q.max() <= 1 / (2 * lam * n) + ROUNDING
        assert Q.max(axis=1).sum() <= 1 / 2 + 1 / (4 * lam) + ROUNDING
        assert (
            theory.weight_law(A, Q).divergence <= theory.dense_divergence_bound(n, lam) + ROUNDING
        )


@pytest.mark.parametrize(("n", "zeros"), [(5, 2), (40, 4), (200, 80)])
def test_both_bounds_match_their_closed_forms_on_one_block_of_zeros(n, zeros):
    """Every row's largest entry of the scaling is then 1 / (n - zeros)."""
    slope = n * sum(1 / k for k in range(2, n + 1)) / (n - 1)
    by_scaling = theory.any_graph_divergence_bound(one_block(n, zeros))
    dense = theory.dense_divergence_bound(n, 0.5 - zeros / n)
    assert by_scaling == pytest.approx(zeros / (n - zeros) * slope)
    assert by_scaling < dense == pytest.approx(zeros / (n - 2 * zeros) * math.log(n))


@given(with_matching(4))
def test_markovs_step_holds_for_the_exact_law_of_the_weights(A):
    found = oracles.matchings(A)
    chances = [oracles.probability(A, A, o, m) for o in permutations(range(len(A))) for m in found]
    log_rho = -np.log(np.array(chances) * len(found))
    assert log_rho.clip(0).mean() <= theory.weight_law(A, A).divergence + 1 / math.e


@pytest.mark.parametrize("share", [0.01, 0.2, 0.5, 0.9])
@pytest.mark.parametrize("chance", [1e-5, 1e-3, 0.1])
def test_the_sample_count_is_enough_when_part_of_the_count_is_rarely_drawn(share, chance):
    """A ``share`` of the count is drawn with this ``chance``, so the error has a binomial law."""
    nu, rho = np.array([share, 1 - share]), np.array([share / chance, (1 - share) / (1 - chance)])

    def mean_error(N):
        k = math.floor(N * chance) + 1  # de Moivre's mean deviation of a binomial
        return 2 * k * (1 - chance) * binom.pmf(k, N, chance) * abs(rho[0] - rho[1]) / N

    for N, K in product([1, 30, 10**4, 10**7], [1.5, 10, 1e3, 1e5]):
        assert mean_error(N) <= math.sqrt(K / N) + 2 * nu[rho > K].sum()
    for error in 0.1, 0.5, 1:
        log_samples = theory.log_samples_for_divergence(nu @ np.log(rho), error)
        assert mean_error(math.ceil(math.exp(min(log_samples, 30)))) <= error


@pytest.mark.parametrize(("divergence", "error"), [(0, 0.5), (2, 0.1)])
def test_the_sample_count_makes_each_part_half_the_error(divergence, error):
    log_k = 2 * (divergence + 1 / math.e) / (error / 2)
    log_samples = theory.log_samples_for_divergence(divergence, error)
    assert math.exp((log_k - log_samples) / 2) == pytest.approx(error / 2)


@pytest.mark.parametrize("n", [5, 6, 7])
def test_each_step_to_the_printed_lemma_holds_on_dense_graphs(n):
    rng = np.random.default_rng(n)
    for family, lam in product(forecast_trials.FITTED + forecast_trials.SCORED, (0.01, 0.25)):
        A = forecast_trials.graph(family, n, lam, rng)
        densest = min(A.sum(axis=0).min(), A.sum(axis=1).min()) / n - 0.5
        assert np.diff([*theory.proof_ladder(A, densest).values()]).min() > -1e-6


@pytest.mark.parametrize(("large", "c"), [(2, 8), (5, 3), (20, 2), (180, 2), (100, 1.5), (60, 5)])
def test_the_variance_lowers_the_mean_logarithm_as_the_proof_says(large, c):
    """Rows of order 400 with two values, so that a sum of their entries is hypergeometric."""
    n, m = 400, np.arange(400)[:, None]
    high, low = c / n, (1 - large * c / n) / (n - large)
    row = np.where(np.arange(n) < large, high, low)
    for place, others in (0, large - 1), (-1, large):
        taken, q = np.arange(others + 1), row[place]
        sums = q + taken * high + np.maximum(m - taken, 0) * low
        exact = (hypergeom.pmf(taken, n - 1, others, m) * np.log(sums)).sum() / n
        cubic = proof_steps.mean_log_bound(row[None], c)[0, place]
        by_jensen = np.log(q + (1 - q) * m / (n - 1)).mean()
        saving = (
            proof_steps.variance_sum(n, c) / 2 * (np.square(row - 1 / n).sum() - 2 * c**2 / n**2)
        )
        assert exact <= cubic <= by_jensen - saving
        assert saving > 0.2 * (by_jensen - exact) or large < 20


def test_the_sum_over_m_is_within_its_limits_and_the_result_is_in_the_end_below_the_lemma():
    for n, c in product([5, 6, 9, 30, 1000, 10**6], [1, 1.01, 1.5, 2, 5, 50]):
        assert math.log(n / c) - 4 <= proof_steps.variance_sum(n, c) <= math.log(n)
        huge = 10**12, 1 / (2 * c)
        assert theory.explicit_divergence_bound(*huge) < theory.printed_divergence_bound(*huge) - c


def test_the_measurement_that_scores_the_forecast_matches_exact_values():
    rng = np.random.default_rng(0)
    for A in one_block(7, 3), families.arrow(6).toarray():
        law = theory.weight_law(A, sislib.doubly_stochastic(A))
        for exact, (mean, error) in zip(law, forecast_trials.measure(A, 30_000, rng), strict=True):
            assert abs(mean - exact) < 4 * error < 0.25 * exact


@pytest.mark.parametrize("family", ["nearest pairs", "uneven degrees", "oblong block"])
def test_the_forecast_number_of_samples_gives_about_the_precision_asked_for(family):
    A = forecast_trials.graph(family, 40, 0.1, np.random.default_rng(0))
    N = theory.forecast_samples(A, rtol=0.01)
    sample = sislib.sample_matchings(A, N, method="paper", rng=0)
    assert 0.5 < (sample.estimate.half_width() / 0.01) ** 2 < 2
    assert 0.5 < theory.estimate_divergence(sample).mean / theory.forecast_divergence(A) < 2


@pytest.mark.parametrize(
    ("A", "message"),
    [
        (np.ones((19, 19)), "orders 20 to 500, not 19"),
        (families.fibonacci(10**5), "orders 20 to 500"),
        (one_block(30, 15), "every degree is above 15"),
        (np.full((30, 30), 0.5), "zeros and ones"),
    ],
)
def test_the_forecast_declines_what_it_was_not_tested_on(A, message):
    with pytest.raises(ValueError, match=message):
        theory.forecast_samples(A)
