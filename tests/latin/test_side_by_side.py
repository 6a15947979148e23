"""The side-by-side kernel has the law and the weights of the paper's plain algorithm."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chi2_contingency, ks_2samp

from sislib import extendable_edges
from sislib.latin import side_by_side
from sislib.latin.side_by_side import LANES, latin_rectangles
from sislib.paper import section_4_1_latin_rectangles as paper


def plain_weight(rectangle, uniforms):
    """The product of the numbers of extendable symbols, with the cells in the kernel's order."""
    n = rectangle.shape[1]
    lacking, order, weight = np.ones((n, n), int), list(range(n)), 1
    for row, shuffling in zip(rectangle, uniforms, strict=False):
        for cell in range(1, n):
            other = int(shuffling[cell]) * (cell + 1) >> 32
            order[cell], order[other] = order[other], order[cell]
        graph = lacking.copy()
        for cell in order:
            options = extendable_edges(graph)[cell]
            assert options[row[cell]]
            weight *= int(options.sum())
            graph[cell], graph[:, row[cell]] = 0, 0
            graph[cell, row[cell]] = 1
        lacking[range(n), row] = 0
    return weight


@pytest.mark.parametrize(("k", "n"), [(1, 1), (2, 2), (3, 9), (7, 7), (16, 16), (17, 17), (34, 34)])
def test_each_weight_is_the_plain_one(k, n, monkeypatch):
    used, draw = [], side_by_side._draw_batches
    monkeypatch.setattr(side_by_side, "_draw_batches", lambda *a: used.append(a[1]) or draw(*a))
    rectangles, log_weights = latin_rectangles(k, n, LANES, np.random.default_rng(n), keep=True)
    for lane in [LANES - 1, 0, 50][: 1 if n > 20 else 3]:
        weight = plain_weight(rectangles[lane], used[0][0, :, 0, :, lane])
        assert log_weights[lane] == pytest.approx(math.log(weight), abs=1e-9)
    alone = latin_rectangles(k, n, LANES, np.random.default_rng(n), keep=False)[1]
    assert (alone == log_weights).all()


@pytest.mark.parametrize(("k", "n"), [(4, 4), (2, 5)])
def test_squares_and_their_weights_have_the_papers_joint_law(k, n):
    def counted(rectangles, log_weights):
        return Counter(zip(map(bytes, rectangles), np.exp(log_weights).round(), strict=True))

    rng = np.random.default_rng(0)
    ours = counted(*latin_rectangles(k, n, 300_000, rng, keep=True))
    plain = counted(*paper.latin_rectangles(k, n, 300_000, rng))
    table = [[counts[key] for key in ours | plain] for counts in (ours, plain)]
    assert chi2_contingency(table).pvalue > 1e-3


@pytest.mark.parametrize(("n", "samples"), [(8, 60_000), (20, 6000)])
def test_larger_weights_have_the_papers_law(n, samples):
    rng = np.random.default_rng(0)
    ours = latin_rectangles(n, n, 5 * samples, rng, keep=False)[1]
    plain = paper.latin_rectangles(n, n, samples, rng)[1]
    assert ks_2samp(ours.round(6), plain.round(6)).pvalue > 1e-3
