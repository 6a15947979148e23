"""``exact_permanent``, for one matrix or a stack of them."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from ..base.compiled import Array
from ..base.shared_docs import documented
from ..graphs.bordered import any_unmatched
from ..graphs.containers import Matrix, holds_logs, unnamed
from ..graphs.conversion import numeric_array
from ..graphs.entries import Weights, aligned
from ..graphs.numbers import are_whole, is_complex
from ..running.runner import Runner
from . import small
from .total import total_of


@documented
def exact_permanent(
    A: Matrix,
    *,
    unmatched_rows: Weights = 0,
    unmatched_columns: Weights = 0,
    workers: int | None = None,
) -> Any:
    """Compute the permanent without sampling.

    Parameters
    ----------
    A : matrix, or array_like of shape (..., n, n)
        Anything that `estimate_permanent` takes but `Logs`, or a stack of matrices as
        ``numpy.linalg.det`` takes. Entries may be negative or complex, unless rows or columns may
        stay unmatched.
    {unmatched}
    workers : int, optional
        How many threads to use. The default is every core.

    Returns
    -------
    int, float, complex or ndarray
        For one matrix, a Python int with no rounding if every weight is a whole number; else a
        float, or a complex number. For a stack, an array of floats or of complex numbers; or of
        Python ints, if the stack's type is an integer one.

    Raises
    ------
    TooLargeError
        If a block is too much to compute, which is known before the work starts; or if a result
        that is not whole lies outside a float's range.
    ValueError
        If an entry is not a finite number, or `A` has the wrong shape.

    Warns
    -----
    ReliabilityWarning
        If signed terms cancel so far that fewer than three digits are certain, and the block is too
        large to sum again without rounding.

    Notes
    -----
    The edges that lie in some matching fall into independent blocks, and each block goes to the
    quickest of four methods. Glynn's formula [1]_ takes dense blocks up to order 32. A recursion
    over subsets takes those up to order 24 in which rows and columns may both stay unmatched.
    Kasteleyn's determinant [2]_ takes planar ones. The last matches the rows in turn, and takes
    sparse blocks in which few columns are in play at a time, such as a band.

    Every sum in floating point carries a bound on its rounding error. For non-negative entries the
    bound is at most 1e-7 of the result up to order 1,000, except that for dense blocks past order
    24 it may reach 1e-4. It is for the worst case: the error is nearly always below 1e-10.

    References
    ----------
    .. [1] D. G. Glynn, "The permanent of a square matrix", European Journal of Combinatorics 31
       (2010), 1887-1891.
    .. [2] P. W. Kasteleyn, "Graph theory and crystal physics", in Graph Theory and Theoretical
       Physics, Academic Press (1967), 43-110.

    Examples
    --------
    >>> import numpy as np
    >>> from sislib import exact_permanent
    >>> exact_permanent(np.ones((17, 17)))
    355687428096000
    >>> exact_permanent([[1, 2j], [3j, -4]])
    (-10+0j)
    >>> exact_permanent([[1, 1, 1], [1, 1, 1]], unmatched_columns=1)
    6
    >>> exact_permanent([np.eye(3), np.full((3, 3), 0.5)])
    array([1.  , 0.75])
    """
    workers = Runner(workers=workers).workers
    if holds_logs(A) or holds_logs(unmatched_rows) or holds_logs(unmatched_columns):
        raise ValueError(
            "exact_permanent does not take Logs, since a float could not hold the answer; "
            "estimate_permanent gives its logarithm, and says whether that is exact"
        )
    square = not any_unmatched(unmatched_rows, unmatched_columns)
    array = None if sparse.issparse(given := unnamed(A)) else numeric_array(given, "A")
    if array is not None and array.ndim > 2:
        # Now, since the matrices lose their names when they are taken out of the stack.
        unmatched = (
            aligned("unmatched_rows", unmatched_rows, A),
            aligned("unmatched_columns", unmatched_columns, A),
        )
        one = partial(total_of, unmatched=unmatched, workers=workers)
        return _of_stack(array, square, one, workers)
    if square and array is not None and (value := small.permanent(array)) is not None:
        return value
    return total_of(A, (unmatched_rows, unmatched_columns), workers)


def _of_stack(stack: Array, square: bool, one: Callable[..., Any], workers: int | None) -> Array:
    if square and stack.shape[-1] != stack.shape[-2]:
        raise ValueError(
            f"A has shape {stack.shape}, but the last two axes of a stack are its matrices, which "
            "must be square unless rows or columns may stay unmatched"
        )
    shape = stack.shape[:-2]
    stack = stack.reshape(math.prod(shape), *stack.shape[-2:])
    whole = stack.dtype.kind in "biuO" and are_whole(stack)
    totals = np.zeros(len(stack), object if whole else complex if is_complex(stack) else float)
    settled = np.zeros(len(stack), bool)
    if square and small.fits(stack):
        values, settled = small.permanents(stack, whole, workers)
        totals[settled] = values[settled].round().astype(int) if whole else values[settled]
    for index in np.flatnonzero(~settled):
        try:
            totals[index] = one(stack[index], keep_whole=whole)
        except ValueError as error:
            where = [int(i) for i in np.unravel_index(index, shape)]
            raise type(error)(f"in matrix {where} of the stack, {error}") from None
    return totals.reshape(shape)
