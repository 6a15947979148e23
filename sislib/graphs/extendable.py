"""The paper's Algorithm 2 for checked matrices, and why a graph has no perfect matching."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from ..base.compiled import INDEX, Array
from ..base.shared_docs import documented
from ..paper.section_2_1_graphs import neighbours
from ..paper.section_a_1_algorithm_2 import extendable, find_matching
from .containers import Matrix
from .entries import entries_of
from .matrices import csr_of, stored_like


def crowded_rows(matrix: sparse.csr_array) -> Array | None:
    """Rows that have too few columns between them, none to spare; None if all can be matched."""
    order = np.diff(matrix.indptr).argsort(kind="stable")  # rows with few columns make a small set
    matrix, (rows, nobody) = matrix[order], matrix.shape
    column_of, row_of = np.full(rows, nobody, INDEX), np.zeros(nobody, INDEX)
    if find_matching(neighbours(matrix), column_of, row_of):
        return None
    # The first row that was left without a column, the owners of its columns, and so on.
    to_owners = sparse.csr_array((matrix.data, row_of[matrix.indices], matrix.indptr), (rows, rows))
    return np.sort(order[breadth_first_order(to_owners, np.argmax(column_of == nobody))[0]])


@documented
def extendable_edges(A: Matrix) -> Any:
    """Find the edges that lie in some perfect matching.

    Parameters
    ----------
    {matrix}

    Returns
    -------
    ndarray or sparse array of bool
        True at those edges. It is sparse if `A` is, and all false if there is no perfect matching.

    Raises
    ------
    ValueError
        If `A` is not a square matrix of finite, non-negative numbers.

    Notes
    -----
    This is Algorithm 2, in Appendix A of [1]_. Take one perfect matching, and let each row point to
    the owners of its other columns. An edge lies in some perfect matching exactly when its row and
    its column's owner are in the same strong component of that directed graph.

    References
    ----------
    {paper}

    Examples
    --------
    >>> from sislib import extendable_edges
    >>> extendable_edges([[1, 1], [0, 1]])
    array([[ True, False],
           [False,  True]])
    """
    shape, row, column, _, _ = entries_of(A)
    kept = extendable(row, column, shape[0])[1]
    return stored_like(A, csr_of(shape, row[kept], column[kept], kept[kept]))
