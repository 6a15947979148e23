"""Dense blocks by Glynn's formula, in n 2^(n-1) steps (European J. Combinatorics 31, 2010)."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ..base.compiled import Array
from ..graphs.bordered import Problem
from ..graphs.padding import orders_of_copies, padded_width, square
from ..graphs.scaling import log_scaling
from ..running.runner import in_threads
from .glynn_kernel import (
    COLUMNS_AT_ONCE,
    ROUNDING_UNIT,
    Terms,
    float_sums,
    modular_sum,
    terms_of,
)
from .integers import bits_bound, from_remainders
from .method import Method, Question, Request

MAX_ORDER = 32
PRIME_BITS = 46  # the product of a remainder and four sums then fits two doubles
SECONDS_PER_FACTOR = 1.5e-10  # measured at order 28
SECONDS_TO_SCALE = 2e-3  # measured at order 12; whole numbers need no scaling


class Rounded(NamedTuple):
    """The number ``value`` e^log_factor, where ``value`` is off by at most ``error``."""

    value: Any
    error: float
    log_factor: float = 0.0


@dataclass(frozen=True, eq=False)
class GlynnSum(Method):
    block: Problem
    seconds: float
    workers: int | None
    most_rounding = 1e-4  # the bound reaches 1e-5 at order 32, and is 1e5 times the true error

    @cached_property
    def rounded(self) -> Rounded:
        """For weights of any sign. The terms cancel least if their sizes are doubly stochastic."""
        made = square(self.block)
        scaling = log_scaling(made.inner(made.log_weight))
        signs = 1 if made.in_logs else np.sign(made.weight)
        q = made.dense(signs * np.exp(scaling.log_q))[:-1, :-1].copy()
        if np.all(signs == 1):  # then errors in the entries do not grow as the terms cancel
            value, error, _ = float_sum(q, self.workers)
            error += scaling.rounding * abs(value)
        else:
            value, error, _ = float_sum(q, self.workers, scaling.rounding / made.rows)
        return Rounded(value, error, scaling.log_factor)

    @property
    def log_total(self) -> float:
        return self.rounded.log_factor + math.log(self.rounded.value)

    @property
    def rounding(self) -> float:
        value, error, _ = self.rounded
        return error / (abs(value) - error) if abs(value) > error else math.inf

    def total(self) -> int:
        made = square(self.block, divided=False)
        permanent = integer_sum(made.dense(made.weight)[:-1, :-1], bits_bound(made), self.workers)
        return permanent // orders_of_copies(self.block)


def forecast(block: Problem, request: Request, seconds_to_beat: float) -> GlynnSum | None:
    if request.question not in (Question.LOG_TOTAL, Question.TOTAL):
        return None
    if padded_width(block) > block.rows + block.optional_columns:
        block = block.transposed()
    if (n := padded_width(block)) > MAX_ORDER:
        return None
    if request.question is Question.LOG_TOTAL:
        seconds = SECONDS_TO_SCALE + nominal_seconds(n, 0)
    elif isinstance(block.weight[0], int):
        seconds = nominal_seconds(n, bits_bound(square(block, divided=False)))
    else:
        return None
    return GlynnSum(block, seconds, request.workers) if seconds < seconds_to_beat else None


def nominal_seconds(n: int, bits: float) -> float:
    """For a result of ``bits`` bits; 0 stands for floating point."""
    return 2.0 ** (n - 1) * n * SECONDS_PER_FACTOR * (bits // PRIME_BITS + 1)


def float_sum(matrix: Array, workers: int | None, entries_off_by: float = 0.0) -> Rounded:
    """For a real or complex matrix whose entries may have this relative error already."""
    terms, share = terms_of(matrix)
    share *= 1 + entries_off_by / (len(matrix) * ROUNDING_UNIT)
    is_complex = matrix.dtype.kind == "c" or None
    real, imaginary, size = _summed(partial(float_sums, terms, is_complex), terms, workers)
    return Rounded(complex(real, imaginary) if is_complex else real, share * size)


def integer_sum(matrix: Array, bits: float, workers: int | None) -> int:
    """For Python ints whose permanent is below 2^bits in size."""

    def remainder(prime: int) -> int:
        terms, _ = terms_of(_in_groups(((matrix + prime // 2) % prime - prime // 2).astype(float)))
        sums = _in_stretches(partial(modular_sum, terms, float(prime)), terms, workers)
        return sum(sums) * pow(2, 1 - len(matrix), prime)

    return from_remainders(remainder, PRIME_BITS, *_enclosure(matrix, bits, workers))


def _enclosure(matrix: Array, bits: float, workers: int | None) -> tuple[int, int]:
    """A centre and a radius that hold the permanent. Floating point gives its leading bits."""
    n, column_sums = len(matrix), np.abs(matrix).sum(axis=0).tolist()
    if bits < PRIME_BITS - 2 or max(column_sums) > 2**52 or math.prod(column_sums) > 2**900:
        return 0, 2 ** math.ceil(bits + 1e-6)
    terms, _ = terms_of(matrix.astype(float))
    terms.floor[:] = 0  # the signed sums are exact, so only the products and their sum are rounded
    value, _, size = _summed(partial(float_sums, terms, None), terms, workers)
    return round(value), math.ceil(size * (n + 8 + terms.table.shape[2]) * ROUNDING_UNIT) + 1


def _summed(sums: Any, terms: Terms, workers: int | None) -> list[float]:
    """The mean over all the patterns of signs."""
    patterns = terms.table.shape[2] * 2.0 ** len(terms.rest)
    stretches = _in_stretches(sums, terms, workers)
    return [math.fsum(part) / patterns for part in zip(*stretches, strict=True)]


def _in_stretches(sums: Any, terms: Terms, workers: int | None) -> list[Any]:
    return in_threads(sums, 2 ** len(terms.rest), terms.table.size * SECONDS_PER_FACTOR, workers)


def _in_groups(matrix: Array) -> Array:
    """Pad the columns so that no four multiply to more than 2^50."""
    padding, bound = np.eye(len(matrix))[0], 1.0
    columns: list[Array] = []
    for column in matrix.T:
        most = max(np.abs(column).sum(), 1)
        if bound * most > 2.0**50:
            columns += [padding] * (-len(columns) % COLUMNS_AT_ONCE)
        bound = bound * most if len(columns) % COLUMNS_AT_ONCE else most
        columns.append(column)
    return np.ascontiguousarray(np.column_stack(columns))
