"""The determinant of a sparse matrix of integers, with no rounding.

Read each row as an equation in the columns, and take the rows in a banded order. A row that meets
new columns is solved for one of them, and the others stay unknowns. Only the rows that meet no new
column are left. On a board they are as few as its width, and FLINT takes their dense determinant.
"""

import math

import numpy as np
from flint import fmpq_mat, fmpq_poly
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..base.compiled import Array
from .frontier import banded_order


def determinant(pattern: sparse.csr_array, entries: Array) -> int:
    """``entries`` holds a non-zero Python int for each entry of the pattern; no column is empty."""
    start, columns, values = pattern.indptr.tolist(), pattern.indices.tolist(), entries.tolist()
    rows_left = np.bincount(columns).tolist()
    # A column is a combination of the unknowns, held as a polynomial's list of coefficients.
    combination: dict[int, fmpq_poly] = {}
    unknowns, pivots, equations = list[int](), list[int](), dict[int, fmpq_poly]()
    solved_for = np.empty(pattern.shape[0], int)
    for row in banded_order(pattern).tolist():
        terms = {columns[edge]: values[edge] for edge in range(start[row], start[row + 1])}
        new = [column for column in terms if column not in combination]
        for column in new[1:]:
            combination[column] = fmpq_poly([0] * len(unknowns) + [1])
            unknowns.append(column)
        known = sum((combination[j] * a for j, a in terms.items() if j in combination), fmpq_poly())
        if new:
            solved_for[row], combination[new[0]] = new[0], known / -terms[new[0]]
            pivots.append(terms[new[0]])
        else:
            equations[row] = known
        for column in terms:
            rows_left[column] -= 1
            if not rows_left[column]:
                del combination[column]
    order = len(unknowns)
    dense = fmpq_mat(order, order, [left[j] for left in equations.values() for j in range(order)])
    solved_for[list(equations)] = unknowns
    return sign_of(solved_for) * int(dense.det() * math.prod(pivots))


def sign_of(permutation: Array) -> int:
    n = len(permutation)
    cycles = connected_components(sparse.csr_array((np.ones(n), permutation, np.arange(n + 1))))[0]
    return -1 if (n - cycles) % 2 else 1
