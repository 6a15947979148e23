"""Section 3.1: Algorithm 1, sequential importance sampling of perfect matchings.

Call `algorithm_1`. To follow the paper's listing line by line, read `draw` and `match_in_order`.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..base.checks import whole_number
from ..base.compiled import (
    INDEX,
    ONE,
    Array,
    bit_count,
    copy_into,
    fill,
    inlined,
    kernel,
    lowest_bit,
    shuffle,
)
from .section_1_scaling import LEAST_Q
from .section_2_1_graphs import Graph, adjacency_matrix, bitset_graph, edge_rows
from .section_a_1_algorithm_2 import algorithm_2
from .section_a_2_algorithm_3 import Workspace, keep_extendable, match, workspace


def algorithm_1(A: Any, Q: Any, N: int, rng: Any) -> tuple[Array, Array]:
    """Run Algorithm 1 many times.

    Parameters
    ----------
    A : array or sparse matrix
        The adjacency matrix of G. Entries other than 0 and 1 are weights of the edges.
    Q : array or sparse matrix
        The proposal, such as ``doubly_stochastic(A)``, or `A` itself for no scaling. It must be
        positive on every edge that lies in a perfect matching. (The paper would drop an edge where
        it is 0.) An entry below 1e-100 of its row's largest is raised to that, with no bias.
    N : int
        The number of runs.
    rng : numpy.random.Generator or int
        The source of random numbers, or a seed for one.

    Returns
    -------
    matchings : numpy.ndarray
        ``matchings[s, i]`` is the column of row i in run s, or -1 if G has no perfect matching.
    log_weights : numpy.ndarray
        For each run, log(1 / p_{π,Q}(M)), plus the logs of the entries of `A` that M uses. The
        mean weight estimates per(A), and is 0 if G has no perfect matching.
    """
    N, Q = whole_number("N", N, minimum=0), adjacency_matrix(Q)
    edges, column_of = algorithm_2(A)  # line 4 of Algorithm 3, which then keeps this matching
    if Q.shape != edges.shape:
        raise ValueError(f"Q has shape {Q.shape}, but A has shape {edges.shape}")
    matchings, log_weights = np.full((N, edges.shape[0]), -1, np.int32), np.full(N, -np.inf)
    if column_of is not None:
        q = Q[edge_rows(edges), edges.indices]
        if not q.all():
            raise ValueError("Q is 0 on an edge that lies in a perfect matching")
        proposal = Proposal(bitset_graph(edges), np.log(edges.data), row_ratios(edges, q))
        work = workspace(np.arange(len(column_of)), column_of)
        draw_many(proposal, work, np.random.default_rng(rng), log_weights, matchings)
    return matchings, log_weights


class Proposal(NamedTuple):
    """Line 1, the input."""

    graph: Graph
    log_a: Array  # for each edge, the log of its entry of A
    q: Array  # for each edge, its entry of Q


@kernel
def draw_many(
    proposal: Proposal, work: Workspace, rng: np.random.Generator, log_weights: Array, kept: Array
) -> None:
    """Fill ``log_weights``, and as many matchings as ``kept`` has rows for."""
    for sample in range(len(log_weights)):
        log_weights[sample] = draw(proposal, work, rng)
        if sample < len(kept):
            copy_into(kept[sample], work.column_of)


@inlined
def draw(proposal: Proposal, work: Workspace, rng: np.random.Generator) -> float:
    """One run. It leaves the matching M in ``work.column_of``, and returns its log weight."""
    shuffle(work.order, rng)  # line 2: the permutation π
    return match_in_order(proposal, work, rng)


@inlined
def match_in_order(proposal: Proposal, work: Workspace, rng: np.random.Generator) -> float:
    """Lines 3 to 11, given π."""
    n, options = len(work.order), work.options
    # Line 3: M is empty, and p(M) is 1.
    fill(work.waiting_rows, n)
    fill(work.free_columns, n)
    log_weight, inverse_p = 0.0, 1.0
    for step in range(n):  # line 4
        row = work.order[step]
        # Lines 5 and 6: the row's extendable neighbours, each with its entry of Q.
        count, total = list_free_neighbours(proposal, work, row)
        moves, total = keep_extendable(proposal.graph, work, step, count, total)
        # Line 7: draw one in proportion to Q.
        choice = choose(options.weight, rng.random(), total)
        # Line 8: add the edge to M.
        match(work, row, options.column[choice], moves)
        # Line 9: update p(M). The weight is the product of A over M, divided by p(M).
        inverse_p *= total / options.weight[choice]
        log_weight += proposal.log_a[options.edge[choice]]
        if inverse_p > 1e100:  # a logarithm at every step would cost a third more
            log_weight, inverse_p = log_weight + np.log(inverse_p), 1.0
    return log_weight + np.log(inverse_p)


@inlined
def list_free_neighbours(proposal: Proposal, work: Workspace, row: int) -> tuple[int, float]:
    """Make the row's free columns its options; return their number and their total of Q."""
    of_row, options = proposal.graph.of_row, work.options
    count, total = 0, 0.0
    for slot in range(of_row.start[row], of_row.start[row + 1]):
        word, mask, first_edge = of_row.word[slot], of_row.mask[slot], of_row.first_edge[slot]
        free = mask & work.free_columns[word]
        while free:
            column = INDEX(64 * word + lowest_bit(free))
            # Its edge comes after those of the row's neighbours in this word's lower bits.
            edge = INDEX(first_edge + bit_count(mask & (free - ONE) & ~free))
            free &= free - ONE
            weight = proposal.q[edge]
            last = INDEX(count)
            options.column[last], options.edge[last], options.weight[last] = column, edge, weight
            count, total = count + 1, total + weight
    return count, total


@inlined
def choose(weights: Array, uniform: float, total: float) -> int:
    """An index, drawn in proportion to its weight by a uniform number in [0, 1)."""
    # The running sum repeats the additions that made ``total``, so it passes the target.
    choice, running, target = 0, weights[0], uniform * total
    while running <= target:
        choice += 1
        running += weights[INDEX(choice)]
    return choice


def row_ratios(edges: sparse.csr_array, q: Array) -> Array:
    """Q over the largest entry of its row. Only ratios matter, and these cannot overflow."""
    return np.maximum(q / np.maximum.reduceat(q, edges.indptr[:-1])[edge_rows(edges)], LEAST_Q)
