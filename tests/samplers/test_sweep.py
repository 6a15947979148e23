import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sisbook.study.sources import known
from sislib import families
from sislib.exact.frontier import advance, plan_route
from sislib.graphs.matrices import as_csr, edge_rows
from sislib.results.estimate import Estimate
from sislib.results.tally import Tally
from sislib.samplers.look_ahead import EVERY_MOVE
from sislib.samplers.sweep import _width_for, plan_sweep
from sislib.samplers.sweep_kernel import BATCH, FAINT_MOVE, thin, threshold_for

from .. import oracles
from ..helpers import assert_matches, prepared, with_matching
from .test_look_ahead import plain_and_coupled, tracks


def sweep_of(A):
    return plan_sweep(*prepared(A))


@given(with_matching(8, (0, 0, 0, 1, 2)))
def test_a_wide_sweep_has_the_plain_states_and_is_exact(A):
    matrix = prepared(A)[0]
    route = plan_route(matrix)
    order = edge_rows(matrix)[route.entry[route.start[:-1]]]
    permanent, sizes = oracles.sweep(matrix.toarray(), order)
    states = np.zeros((1, route.words), np.uint64)
    for step, size in enumerate(sizes):
        states = advance(route, step, states)[0]
        assert len(states) == size
        before, after = (set(part) for part in np.split(route.column, [route.start[step + 1]]))
        assert route.open_columns[step] == len(before & after)
    assert sweep_of(A).run(100, np.random.default_rng(0)) == pytest.approx(math.log(permanent))


def test_states_may_take_several_words():
    sweep = sweep_of(families.arrow(300))
    assert sweep.route.words > 1
    assert sweep.run(400, np.random.default_rng(0)) == pytest.approx(math.log(301))


def test_a_shuffled_band_is_put_back_in_order():
    rng = np.random.default_rng(0)
    route = plan_route(
        as_csr(families.dimers(6, 100)[rng.permutation(300)][:, rng.permutation(300)])
    )
    assert route.slot.max() < 12


def test_thinning_keeps_each_expected_weight():
    weights = np.random.default_rng(0).dirichlet(np.full(30, 0.5))
    mean = np.zeros(30)
    for uniform in (np.arange(20_000) + 0.5) / 20_000:
        states, left = np.arange(30, dtype=np.uint64)[:, None].copy(), weights.copy()
        kept = thin(states, left, threshold_for(left, 8), uniform)
        assert kept <= 9
        mean[states[:kept, 0]] += left[:kept] / 20_000
    assert mean == pytest.approx(weights, abs=2e-5)


def test_a_sweep_of_only_eight_states_is_unbiased():
    sweep, rng = sweep_of(families.dimers(6, 6)), np.random.default_rng(0)
    runs = np.array([sweep.run(8, rng) for _ in range(12_000)])
    assert runs.std() > 0.01
    assert_matches(Estimate.from_tally(Tally.of_samples(runs)), int(known("domino_tilings")["3"]))


def thinned(items, threshold, uniform):
    credit = uniform
    for state, weight in items:
        credit += min(weight / threshold, 1)
        if credit >= 1:
            credit -= 1
            yield state, max(weight, threshold)


def plain_moves(sweep, step, taken, weight):
    route, (pick, wait), terms = sweep.route, sweep.chances, sweep.couplings
    edges = range(route.start[step], route.start[step + 1])
    closed = {route.slot[e] for e in edges if route.closes[e] or route.lapses[e]}
    for option, edge in enumerate(edges):
        factors = [pick[edge] * (route.slot[edge] not in taken)]
        factors += [wait[e] for e in edges if e != edge and route.slot[e] not in taken]
        factors += [
            terms.factor[t]
            for t in range(terms.start[step], terms.start[step + 1])
            if terms.option[t] in (option, EVERY_MOVE) and {terms.one[t], terms.other[t]} <= taken
        ]
        yield (taken | {route.slot[edge]}) - closed, weight * math.prod(factors)


def plain_population(sweep, width, rng):
    states, log_total, threshold = [(frozenset(), 1.0)], sweep.log_factor, 0
    for step in range(len(sweep.route.start) - 1):
        merged = defaultdict(float)
        for first, last in pairwise(range(0, len(states) + BATCH, BATCH)):
            batch = states[first:last]
            moves = [move for state in batch for move in plain_moves(sweep, step, *state)]
            growth = sum(w for _, w in moves) / sum(w for _, w in batch)
            faint = max(FAINT_MOVE * threshold * growth, 1e-300)
            for state, weight in thinned(moves, faint, rng.random()):
                merged[state] += weight
        if not (total := sum(merged.values())):
            return -math.inf
        states, log_total = [(s, w / total) for s, w in merged.items()], log_total + math.log(total)
        if len(states) > width:
            threshold = threshold_for(np.array([w for _, w in states]), width)
            states = list(thinned(states, threshold, rng.random()))
        elif 2 * len(states) < width:
            threshold = 0
    return log_total + math.log(sum(w for _, w in states))


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([3, 20, BATCH + 10]))
def test_the_kernel_takes_the_plain_algorithms_steps(seed, width):
    A, rows, columns = tracks(14, seed)
    columns[::7] = 0  # these must be matched
    _, sweep = plain_and_coupled(A, rows, columns)
    plain = plain_population(sweep, width, np.random.default_rng(seed))
    assert sweep.run(width, np.random.default_rng(seed)) == pytest.approx(plain, abs=1e-9)


def test_populations_outgrow_their_usual_time_only_if_that_makes_them_reliable():
    easy, hard, hopeless = (_width_for(cv2, seconds_each=5e-4) for cv2 in (100, 2000, 1e6))
    assert easy == hopeless == 1024
    assert hard == 8192
