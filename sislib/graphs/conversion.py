"""The one place where another library's array becomes a NumPy array or a CSR matrix.

NumPy's and SciPy's own conversions lose things in silence: a mask, the labels of a row, the low
digits of an integer, a stored zero. Here each is kept, or else the array is refused.
"""

import reprlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..base.compiled import Array
from .numbers import PYTHON_NUMBERS, python_number

Index = tuple[int, ...]


class PaddingError(ValueError):
    """A zero in a sparse matrix of logs may be an edge, or may only fill a gap."""


def numeric_array(A: Any, name: str, dimensions: int = 2) -> Array:
    """An array of NumPy's numbers or of Python's, in which no integer or fraction is rounded."""
    if type(A) is np.ndarray and A.dtype.kind in "biufc" and A.size:
        return A
    if hasattr(A, "tolist") and not hasattr(A, "__array__"):  # as mpmath's and FLINT's matrices
        A = A.tolist()
    _check_parts(A, name)
    try:
        array = np.asarray(A)
    except (ValueError, TypeError, RuntimeError) as error:
        if isinstance(A, Sequence) and isinstance(error, ValueError):
            fault = "must be a matrix, but its rows differ in length or shape"
        else:
            fault = f"is a {type(A).__name__} that NumPy cannot read: {error}"
        raise ValueError(f"{name} {fault}") from None
    if array.shape == (0,):
        return array.reshape((0,) * dimensions)
    if array.dtype.kind in "mM":  # as objects, they would pass for integers
        raise ValueError(f"{name} holds dates or times ({array.dtype}), which are not numbers")
    # NumPy rounds a list that mixes floats or small ints with huge ints.
    rounded = array.dtype == float and array.size and 2**53 <= abs(array).max() < np.inf
    if array.dtype.kind in "biufc" and not (rounded and isinstance(A, Sequence)):
        return array
    array = np.array(A if isinstance(A, Sequence) else array, dtype=object)
    for index, entry in np.ndenumerate(array):
        try:
            array[index] = python_number(entry)
        except ValueError as error:
            raise ValueError(f"{_place(name, index)} is {reprlib.repr(entry)}, {error}") from None
    return array


def stored_entries(matrix: Any, name: str, logs: bool) -> sparse.csr_array:
    """A copy of a sparse matrix in CSR form. Among ``logs`` a stored 0 is an edge, and is kept."""
    if logs and matrix.format == "dia":
        matrix = _stored_diagonals(matrix, name)
    if logs and matrix.format == "bsr" and matrix.blocksize != (1, 1) and not matrix.data.all():
        raise _padding_or_log(name, "BSR", "blocks")
    stored = sparse.csr_array(matrix, copy=True)
    stored.sum_duplicates()
    return stored


def labels_of(A: Any) -> list[tuple[Any, ...] | None]:
    """The labels along each axis of a pandas or xarray object; no axes for anything else."""
    if hasattr(A, "dims") and hasattr(A, "indexes"):
        return [tuple(A.indexes[axis]) if axis in A.indexes else None for axis in A.dims]
    return [tuple(axis) for axis in A.axes] if hasattr(A, "iloc") else []


def has_labels(A: Any) -> bool:
    """Whether it has labels, or is a list of things that have."""
    return any(any(labels_of(part)) for _, part in _parts(A))


def _parts(A: Any, index: Index = ()) -> Iterator[tuple[Index, Any]]:
    """The arrays and other objects in a nested list, with their places. Anything else is whole."""
    if not isinstance(A, Sequence) or isinstance(A, (str, bytes)) or len(index) > 32:
        yield index, A
    elif not set(map(type, A)) <= PYTHON_NUMBERS:
        for position, part in enumerate(A):
            if not isinstance(part, np.number):
                yield from _parts(part, (*index, position))


def _check_parts(A: Any, name: str) -> None:
    """Refuse a mask, and rows that would be wrong if they were stacked by position."""
    first_labelled: dict[Index, tuple[Index, Any]] = {}  # for each matrix of a stack
    for index, part in _parts(A):
        if np.ma.is_masked(part):
            where = (*index, *np.argwhere(np.ma.getmaskarray(part))[0].tolist())
            raise ValueError(f"{_place(name, where)} is masked; fill in the missing entries first")
        if index and len(labels := labels_of(part)) == 1 and labels[0]:
            first, expected = first_labelled.setdefault(index[:-1], (index, labels))
            if labels != expected:
                raise ValueError(
                    f"the rows {_place(name, first)} and {_place(name, index)} differ in their "
                    "labels or in the order of them; join the rows in a DataFrame first"
                )


def _stored_diagonals(matrix: Any, name: str) -> sparse.coo_array:
    """Every place on a stored diagonal; SciPy's own conversions leave out the zeros.

    A diagonal with gaps is padded with zeros. So one that is 0 only here and there is refused.
    """
    values = matrix.data[:, : matrix.shape[1]]
    column = np.broadcast_to(np.arange(values.shape[1]), values.shape)
    row = column - matrix.offsets[:, None]
    inside = (row >= 0) & (row < matrix.shape[0])
    has_zero = (inside & (values == 0)).any(axis=1)
    if (has_zero & (inside & (values != 0)).any(axis=1)).any():
        raise _padding_or_log(name, "DIA", "diagonals")
    return sparse.coo_array((values[inside], (row[inside], column[inside])), shape=matrix.shape)


def _padding_or_log(name: str, form: str, pieces: str) -> PaddingError:
    return PaddingError(
        f"{name} holds logs in {form} form, which pads its {pieces} with zeros, so a log of 0 "
        "cannot be told from no edge. Build it as coo_array((logs, (rows, columns))), or as a "
        "dense array with -inf for no edge"
    )


def _place(name: str, index: Index) -> str:
    return f"{name}{list(index)}" if index else name
