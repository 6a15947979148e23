"""Section 4.1: Latin rectangles, drawn row by row.

G joins each cell of the next row to the symbols that its column still lacks. It starts as K_{n,n}.
Algorithm 1 draws a perfect matching of G, which is the row, and its edges are then removed. So G
is always regular and its scaling is constant: each cell takes an extendable symbol uniformly.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ..base.checks import whole_number
from ..base.compiled import Array, bit, copy_into, kernel
from .section_2_1_graphs import bitset_graph
from .section_3_1_algorithm_1 import Proposal, draw
from .section_a_1_algorithm_2 import find_matching
from .section_a_2_algorithm_3 import Workspace, workspace


def latin_rectangles(k: int, n: int, N: int, rng: Any) -> tuple[Array, Array]:
    """Draw weighted Latin rectangles. Their mean weight is the paper's estimator L_{k,n}^SIS.

    Parameters
    ----------
    k, n : int
        The numbers of rows and of columns, with k ≤ n ≤ 256. They are equal for squares.
    N : int
        How many to draw.
    rng : numpy.random.Generator or int
        The source of random numbers, or a seed for one.

    Returns
    -------
    rectangles : numpy.ndarray
        The symbols, from 0 to n - 1, in an array of shape (N, k, n).
    log_weights : numpy.ndarray
        For each rectangle, the log of the product of its rows' weights.
    """
    n = whole_number("n", n, maximum=256)  # a symbol is one byte
    k, N = whole_number("k", k, maximum=n), whole_number("N", N, minimum=0)
    rng = np.random.default_rng(rng)
    complete = sparse.csr_array(np.ones((n, n)))
    proposal = Proposal(bitset_graph(complete), log_a=np.zeros(n * n), q=np.ones(n * n))
    rectangles, log_weights = np.empty((N, k, n), np.uint8), np.zeros(N)
    _draw_rectangles(proposal, workspace(np.arange(n), np.arange(n)), rng, log_weights, rectangles)
    return rectangles, log_weights


@kernel
def _draw_rectangles(
    proposal: Proposal,
    work: Workspace,
    rng: np.random.Generator,
    log_weights: Array,
    rectangles: Array,
) -> None:
    """Q is constant, so clearing bits of the complete graph is all it takes to remove a row."""
    of_cell, of_symbol = proposal.graph.of_row, proposal.graph.of_column
    complete = of_cell.mask.copy()
    for sample in range(len(log_weights)):
        copy_into(of_cell.mask, complete)
        copy_into(of_symbol.mask, complete)
        for row in range(rectangles.shape[1]):
            find_matching(of_cell, work.column_of, work.row_of)  # Algorithm 3 starts from one
            log_weights[sample] += draw(proposal, work, rng)
            for cell in range(len(work.column_of)):
                symbol = work.column_of[cell]
                of_cell.mask[of_cell.start[cell] + (symbol >> 6)] ^= bit(symbol)
                of_symbol.mask[of_symbol.start[symbol] + (cell >> 6)] ^= bit(cell)
                rectangles[sample, row, cell] = symbol
