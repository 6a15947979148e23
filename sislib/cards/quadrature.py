"""The chances of the next card, in floating point.

Inclusion and exclusion loses about one digit for each value, which rules out floats. But
(n - k)! is the integral of x^(n-k) e^-x, which turns the sum into

    N(a, b) = integral over x > 0 of e^-x prod_i C(a_i, b_i; x),

with C(a, b; x) = sum_k (-1)^k binom(a, k) b! / (b - k)! x^(a-k), a Laguerre polynomial times a
power of x. Gauss-Laguerre quadrature is exact for it, the terms that matter are nearly always
positive, and a guess changes one factor. With many values the integrand is one narrow bump,
which a few evenly spaced nodes integrate to rounding.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from ..base.compiled import Array, inlined, kernel, vectorised

# Of the terms' absolute sum. The tests find rounding below a hundredth of this at the largest deck.
ROUNDING_ALLOWANCE = 1e-8
MAX_UNSCALED_STEPS = 40  # of the recurrence, each a factor below 10^7, so that no float overflows
# A grid must pass both of these. The tests compare its luck with that of the exact rule.
MAX_END_SHARE = 1e-12  # of the integral, in the two end nodes
MAX_ALTERNATING_SUM = 1e-4  # of the nodes' shares; the error is about its fourth power


class Rule(NamedTuple):
    nodes: Array
    log_nodes: Array
    log_weights: Array
    is_exact: bool


class Integrand(NamedTuple):
    """At each node. The factors have a row for each value, and a spare one."""

    log_size: Array  # of a factor: log |C(a, b)|
    sign: Array
    ratio: Array  # a C(a - 1, b) / C(a, b)
    log_term: Array  # of the factors' product, times the node's weight
    term_sign: Array
    term: Array  # the same, scaled to sum to 1


@lru_cache(maxsize=8)
def gauss_laguerre(cards: int) -> Rule:
    """Exact to degree ``cards``. SciPy's weights are not logarithms, and would underflow."""
    size = cards // 2 + 1
    nodes = eigvalsh_tridiagonal(2.0 * np.arange(size) + 1, np.arange(1.0, size))
    log_size, sign, ratio = np.empty((3, size))
    evaluate(nodes, np.log(nodes), size + 1, size + 1, log_size, sign, ratio)
    # The weight is x / L_{size+1}(x)^2 up to a constant, which the chances do not need.
    return Rule(nodes, np.log(nodes), np.log(nodes) - 2 * log_size, is_exact=True)


def rules(cards: int) -> Iterator[Rule]:
    """Ever wider and finer grids in sqrt(x), where the bump's standard deviation is 1/2.

    The last rule is the exact one.
    """
    for level in count():
        size, step = 32 << level, 0.3 / 2 ** (level / 2)
        roots = np.sqrt(cards) + step * (np.arange(size) - size / 2)
        if size > cards // 2 or roots[0] <= 0:
            break
        yield Rule(roots**2, np.log(roots**2), np.log(roots) - roots**2, is_exact=False)
    yield gauss_laguerre(cards)


@kernel
def evaluate(
    x: Array, log_x: Array, a: int, b: int, log_size: Array, sign: Array, ratio: Array
) -> None:
    """C(a, b) = x^(a-m) l_m, where m = min(a, b) and l is monic Laguerre of order |a - b|."""
    m, order = min(a, b), abs(a - b)
    now, before = sign, ratio  # l_k and l_(k-1), in units of e^log_size
    for node in range(len(x)):
        log_size[node], now[node], before[node] = (a - m) * log_x[node], 1.0, 0.0
    for start in range(0, m, MAX_UNSCALED_STEPS):
        for k in range(start, min(start + MAX_UNSCALED_STEPS, m)):
            centre, pull = 2.0 * k + order + 1, float(k * (k + order))
            for node in range(len(x)):
                following = (x[node] - centre) * now[node] - pull * before[node]
                now[node], before[node] = following, now[node]
        for node in range(len(x)):
            size = abs(now[node]) or 1e-30 * abs(before[node])  # a node can be a root exactly
            log_size[node] += np.log(size)
            now[node], before[node] = np.copysign(1.0, now[node]), before[node] / size
    for node in range(len(x)):  # a C(a - 1, b) is the derivative of C(a, b)
        ratio[node] = (a + m * (m + order) * before[node] * now[node]) / x[node]


@inlined
def set_up(f: Integrand, rule: Rule, counts: Array, a: Array, b: Array) -> None:
    """Start from the whole deck, whose product is x^n, and replace the factors that differ."""
    cards = counts.sum()
    for node in range(len(rule.nodes)):
        f.log_term[node] = rule.log_weights[node] + cards * rule.log_nodes[node]
        f.term_sign[node] = 1.0
    for i in range(len(counts)):
        evaluate(rule.nodes, rule.log_nodes, counts[i], 0, f.log_size[i], f.sign[i], f.ratio[i])
        if b[i] or a[i] < counts[i]:
            replace_factor(f, rule, i, a[i], b[i])
    normalise(f)


@inlined
def replace_factor(f: Integrand, rule: Rule, i: int, a: int, b: int) -> None:
    log_size, sign = f.log_size[-1], f.sign[-1]
    evaluate(rule.nodes, rule.log_nodes, a, b, log_size, sign, f.ratio[i])
    for node in range(len(rule.nodes)):
        # Two large logs are subtracted first, so that their rounding does not build up in a game.
        f.log_term[node] += log_size[node] - f.log_size[i, node]
        f.term_sign[node] *= sign[node] * f.sign[i, node]
        f.log_size[i, node], f.sign[i, node] = log_size[node], sign[node]


@inlined
def normalise(f: Integrand) -> float:
    """Scale the terms to sum to 1, and return what they summed to."""
    top, total = -np.inf, 0.0
    for node in range(len(f.term)):
        top = max(top, f.log_term[node])
    for node in range(len(f.term)):
        f.term[node] = f.term_sign[node] * np.exp(f.log_term[node] - top)
        total += f.term[node]
    log_total = top + np.log(total)
    for node in range(len(f.term)):
        f.term[node] /= total
        f.log_term[node] -= log_total
    return np.exp(log_total)


@inlined
def is_resolved(term: Array) -> bool:
    """Is a grid wide and fine enough for these terms?"""
    alternating = 0.0
    for node in range(0, len(term), 2):
        alternating += term[node] - term[node + 1]
    return abs(term[0]) + abs(term[-1]) < MAX_END_SHARE and abs(alternating) < MAX_ALTERNATING_SUM


@vectorised
def integrate(a: Array, b: Array, ratio: Array, term: Array, chances: Array, doubts: Array) -> None:
    """``chances[i]`` is a_i N(a - e_i, b) / N(a, b), give or take ``doubts[i]``."""
    chance = size = 0.0
    for i in range(len(a)):
        if i == 0 or a[i] != a[i - 1] or b[i] != b[i - 1]:
            chance = size = 0.0
            for node in range(len(term)):
                chance += term[node] * ratio[i, node]
                size += abs(term[node] * ratio[i, node])
        chances[i], doubts[i] = chance, ROUNDING_ALLOWANCE * size
