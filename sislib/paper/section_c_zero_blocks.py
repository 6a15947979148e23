"""Appendix C: the exact permanent of M_ab, the matrix of ones with zero blocks on its diagonal.

It is N(a, b) of Section 4.2, which the greedy card player needs.
"""

from collections.abc import Sequence
from math import comb, factorial, perm


def permanent_of_M_ab(a: Sequence[int], b: Sequence[int]) -> int:
    """Count by inclusion and exclusion over the zeros.

    Parameters
    ----------
    a, b : sequence of int
        Block i has ``a[i]`` rows and ``b[i]`` columns. The order is sum(a), and sum(b) is no more.

    Returns
    -------
    int
        per(M_ab), with no rounding.
    """
    if sum(b) > (n := sum(a)):
        raise ValueError(f"the blocks have {sum(b)} columns, and the matrix has only {n}")
    f = [1] + [0] * n  # f[j]: the ways to pick j zeros of the blocks so far, no two in a line
    for a_i, b_i in zip(a, b, strict=True):
        ways = [comb(a_i, k) * perm(b_i, k) for k in range(min(a_i, b_i) + 1)]
        # Equation 14: k of the j zeros are in the new block.
        f = [sum(f[j - k] * ways[k] for k in range(min(j + 1, len(ways)))) for j in range(n + 1)]
    return sum((-1) ** j * factorial(n - j) * f[j] for j in range(n + 1))
