"""From what the caller gave to checked entries, with errors that name the place of a fault."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..base.checks import TooLargeError
from ..base.compiled import Array, kernel
from .containers import Matrix, holds_logs, is_a, names_of, unnamed, unwrapped
from .conversion import has_labels, labels_of, stored_entries
from .conversion import numeric_array as numeric_array
from .networks import check_equal_sides
from .numbers import as_floats, is_complex, log_sizes

MAX_ORDER = 100_000
MAX_LOG = 1e9  # past it, rounding alone moves a weight by more than 1e-7
MOST_PLAIN_ENTRIES = 10**4  # past it, the time that the full checks take no longer shows
MOST_NAMES_SHOWN = 8
FOR_LOGS = "For logarithms, use Logs (--logs)"
WAYS_ROUND_SIGNS = (
    "exact_permanent (--exact) takes negative and complex entries, in blocks of order up to 32 or "
    "sparse ones that are narrow, and --pattern counts every non-zero entry as 1"
)

Weights = Any  # a number, or one for each row or column: in a list, or by name


class Entries(NamedTuple):
    """A matrix's edges, by row and then by column. The values keep the caller's type."""

    shape: tuple[int, int]
    row: Array
    column: Array
    value: Array
    in_logs: bool


def entries_of(A: Matrix, name: str = "A", *, square: bool = True, signed: bool = False) -> Entries:
    """The edges of ``A``, which are finite, and positive unless ``signed`` or in logs."""
    in_logs, given = holds_logs(A), unnamed(A)
    if square and given is not A and is_a(unwrapped(A), "networkx", "Graph"):
        check_equal_sides(*given.shape)
    given = given if sparse.issparse(given) else numeric_array(given, name)
    check_shape(given.shape, name, square)
    row, column, value = edges_of(given, in_logs, name)
    if fault := _first_fault(value, in_logs, signed):
        edge, what = fault
        raise ValueError(f"{name}[{row[edge]}, {column[edge]}] {what}")
    return Entries(given.shape, row, column, value, in_logs)


def edges_of(matrix: Any, in_logs: bool, name: str = "A") -> tuple[Array, Array, Array]:
    """The row, the column and the entry of each edge, by rows, with no checks."""
    if isinstance(matrix, np.ndarray):
        row, column = (matrix != -np.inf if in_logs else matrix).nonzero()
        return row, column, matrix[row, column]
    stored = stored_entries(matrix, name, in_logs)
    edges = np.flatnonzero(stored.data != (-np.inf if in_logs else 0))
    row = np.repeat(np.arange(stored.shape[0]), np.diff(stored.indptr))[edges]
    return row, stored.indices[edges].astype(np.intp), stored.data[edges]


def plain_entries(
    A: Matrix, right: Weights, below: Weights, square: bool
) -> tuple[Array, Array, Array, Array] | None:
    """The bordered matrix's rows, columns, weights and positions, in one quick pass.

    That is for plain arrays and numbers with no fault. Anything else needs the full checks.
    """
    if type(A) is not np.ndarray or A.ndim != 2 or not 0 < A.size <= MOST_PLAIN_ENTRIES:
        return None
    m, n = A.shape
    if (square and m != n) or not (_is_plain(A) and _is_plain(right, m) and _is_plain(below, n)):
        return None
    table = np.zeros((m + 1, n + 1))
    table[:m, :n], table[:m, n], table[m, :n] = A, right, below
    is_valid, row, column, weight = _non_zero(table)
    return (row, column, weight, np.arange(len(row))) if is_valid else None


def _is_plain(values: Any, length: int | None = None) -> bool:
    if type(values) is np.ndarray:
        return values.dtype.char in "dfl?" and (length is None or values.shape == (length,))
    return type(values) is float or (type(values) is int and 0 <= values < 2**53)


@kernel
def _non_zero(table: Array) -> tuple[bool, Array, Array, Array]:
    row, column = np.empty(table.size, np.intp), np.empty(table.size, np.intp)
    weight, count, is_valid = np.empty(table.size), 0, True
    for i in range(table.shape[0]):
        for j in range(table.shape[1]):
            row[count], column[count], weight[count] = i, j, table[i, j]
            is_valid &= 0 <= table[i, j] < np.inf
            count += table[i, j] != 0
    return is_valid, row[:count], column[:count], weight[:count]


def unmatched_weights(name: str, weights: Weights, A: Matrix, count: int) -> tuple[Array, bool]:
    """One weight for each of ``count`` rows or columns, and whether they are logarithms."""
    in_logs, given = holds_logs(weights), aligned(name, unwrapped(weights), A)
    side = name.removeprefix("unmatched_")
    try:
        array = numeric_array(given, name, dimensions=1)
    except ValueError as error:
        raise ValueError(f"{name} must be a number or a list of them, but {error}") from None
    if array.ndim > 1 or is_complex(array):
        raise ValueError(f"{name} must be a number or a list of them, not {weights!r}")
    if array.ndim and len(array) != count:
        raise ValueError(f"{name} has {len(array):,} weights, but A has {count:,} {side}")
    present = array.ravel()[(array.ravel() != (-np.inf if in_logs else 0))]
    if fault := _first_fault(present, in_logs, signed=False):
        wanted = f"logs between ±{MAX_LOG:g}, or -inf" if in_logs else "finite and non-negative"
        advice = f". {FOR_LOGS}" * bool(not in_logs and present[fault[0]] < 0)
        raise ValueError(f"{name} must be {wanted}, not {present[fault[0]]}{advice}")
    return (array if array.ndim else array.repeat(count)), in_logs


def aligned(name: str, weights: Weights, A: Matrix) -> Weights:
    """Weights that have names, put in the order of the matrix's; any others as they are."""
    if type(weights) in (np.ndarray, int, float):
        return weights
    if isinstance(weights, Mapping):
        keys, values = tuple(weights), list(weights.values())
    elif len(labels := labels_of(weights)) == 1 and labels[0] is not None:
        keys, values = labels[0], list(np.asarray(weights))
    else:
        return weights
    side = name.removeprefix("unmatched_")
    names = names_of(A)[side == "columns"]
    is_bare = isinstance(names, range) and not has_labels(unwrapped(A))
    if is_bare and is_a(weights, "xarray", "DataArray") and set(keys) != set(names):
        return values  # xarray itself goes by position against an array with no labels
    return _in_order_of(names, list(zip(keys, values, strict=True)), name, side)


def check_shape(shape: tuple[int, ...], name: str, square: bool = True) -> None:
    if len(shape) != 2:
        raise ValueError(
            f"{name} must be a {'square ' if square else ''}matrix, but its shape is {shape}"
            + "; only exact_permanent takes a stack of them" * (len(shape) > 2)
        )
    if square and shape[0] != shape[1]:
        raise ValueError(
            f"{name} must be a square matrix, but its shape is {shape}; for a rectangle, give "
            "unmatched_rows or unmatched_columns (--unmatched-rows, --unmatched-columns)"
        )
    if max(shape) > MAX_ORDER:
        raise TooLargeError(f"{name} has order {max(shape):,}; the limit is {MAX_ORDER:,}")


def listed(names: Sequence[Any]) -> str:
    """Such as "'a', 'b' and 'c'"."""
    words = [repr(name) for name in names[:MOST_NAMES_SHOWN]]
    if len(names) > len(words):
        words.append(f"{len(names) - len(words):,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _first_fault(values: Array, in_logs: bool, signed: bool) -> tuple[int, str] | None:
    """The place of a value that is not allowed, and what is wrong with it."""
    if values.dtype.kind in "biuf" and not in_logs and not signed and _are_positive(values):
        return None
    if (in_logs or not signed) and is_complex(values):
        edge = int(np.argmax([bool(value.imag) for value in values]))
        return edge, f"is complex; entries must be real and non-negative. {WAYS_ROUND_SIGNS}"
    for edge in np.flatnonzero(values != values)[:1]:
        return edge, f"is NaN; {'no edge is -inf' if in_logs else 'entries must be finite'}"
    for edge in np.flatnonzero(np.isin(values, [np.inf, -np.inf]))[:1]:
        advice = f". {FOR_LOGS}" * bool(values[edge] < 0 and not signed)
        return edge, f"is infinite; entries must be finite{advice}"
    if not signed and not in_logs:
        for edge in np.flatnonzero(values < 0)[:1]:
            size = f"{values[edge]:g}" if values.dtype != object else values[edge]
            allowed = f"entries must be finite and non-negative. {FOR_LOGS}"
            return edge, f"is negative ({size}); {allowed}. {WAYS_ROUND_SIGNS}"
    if in_logs or as_floats(values) is None:
        logs = values if in_logs else log_sizes(values)
        limit = MAX_LOG if logs.dtype == object else np.float64(MAX_LOG)  # past a float16's range
        for edge in np.flatnonzero((logs > limit) | (logs < -limit))[:1]:
            no_edge = "-inf" if in_logs else "0"
            return edge, f"has a logarithm past the limit of ±{MAX_LOG:g}; no edge is {no_edge}"
    return None


def _are_positive(values: Array) -> bool:
    return not len(values) or bool(0 < values[values.argmin()] <= values[values.argmax()] < np.inf)


def _in_order_of(
    names: Sequence[Any], pairs: list[tuple[Any, Any]], name: str, side: str
) -> list[Any]:
    """The weights of (name, weight) pairs, in the order of the matrix's names."""
    keys, weights = [key for key, _ in pairs], dict(pairs)
    if keys == list(names):
        return [weight for _, weight in pairs]
    known = Counter(names)
    faults = {
        "lacks": [key for key in known if key not in weights],
        f"has names that are not among A's {side}:": [key for key in weights if key not in known],
        "cannot be aligned, for these are repeated:": [
            key for key, times in (known | Counter(keys)).items() if times > 1
        ],
    }
    if said := [f"{fault} {listed(found)}" for fault, found in faults.items() if found]:
        raise ValueError(f"{name} is aligned with A's {side} by name, and {'; it '.join(said)}")
    return [weights[key] for key in names]
