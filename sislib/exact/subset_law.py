"""The exact law of a small dense block's matchings, with a weight for every subset of columns.

Only positive numbers are added, so small chances keep their digits. The matrix is scaled first so
that no entry is above 1. Then nothing overflows, and what underflows is known to be too small to
count unless the total is tiny too.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from ..base.compiled import Array
from ..graphs.bordered import Problem
from ..graphs.numbers import EPSILON
from ..graphs.padding import columns_taken, padded_logs
from ..graphs.scaling import log_scaling
from . import subset_kernel as subsets
from .integers import bits_bound, from_remainders
from .method import Method, Question, Request

MAX_ORDER = 24
SECONDS_PER_TERM = 2e-9  # measured at order 22
DRAWING_HANDICAP = 2.5e-3  # seconds; a route that takes so little longer repays it in its draws
LEAST_TOTAL = 1e-20  # below it, the quick scaling gives way to Sinkhorn's
MOST_WEIGHTS_KEPT = 2**22  # 32 MB; past it, rows are worked out again when their turn comes
PRIME_BITS = 23  # 25 products of two remainders fit a float's 53 bits


class SubsetLaw(Method):
    """``q`` is the scaled bordered matrix, and ``weights`` what ``_sum`` made of it."""

    def __init__(self, block: Problem, seconds: float = 0.0) -> None:
        self.block, self.seconds = block, seconds
        self._solved: tuple[Array, float, float, Array] | None = None

    @staticmethod
    def cost(rows: int, columns: int, optional_rows: int) -> float:
        raise NotImplementedError

    def _sum(self, q: Array) -> Array:
        """For each subset of columns, its weight with the last rows. The total is last."""
        raise NotImplementedError

    @property
    def solved(self) -> tuple[Array, float, float, Array]:
        """The scaled bordered matrix, the log factor taken out, its rounding, and the sums."""
        if self._solved is None:
            block, logs = self.block, self.block.log_weight
            scaled = subsets.equilibrated(block.row, block.column, logs, block.rows, block.columns)
            if (sums := self._sum(scaled[0]))[-1] < LEAST_TOTAL:
                sums = self._sum((scaled := _sinkhorn_scaled(block))[0])
            self._solved = *scaled, sums
        return self._solved

    @property
    def log_total(self) -> float:
        return self.solved[1] + math.log(self.solved[3][-1])

    @property
    def rounding(self) -> float:
        (m, n), (_, _, scaling, sums) = (self.block.rows, self.block.columns), self.solved
        # No weight has more completions than this, and no more steps than 1e13 are ever taken.
        underflow = 1e-295 * float(m + n) ** min(m + n, MAX_ORDER) / max(sums[-1], 1e-300)
        return scaling + EPSILON * (m + n) * (n + 2) + underflow

    @property
    def seconds_each(self) -> float:
        return 2e-8 * self.block.rows * self.block.columns

    def total(self) -> int:
        dense = self.block.dense(self.block.weight)
        dense = dense if len(dense) >= dense.shape[1] else dense.T

        def remainder(prime: int) -> int:
            residues, ways = np.ascontiguousarray(dense % prime, float), np.ones(1)
            for weight in residues[-1, :-1]:
                ways = np.append(ways, weight * ways % prime)
            for row in range(len(residues) - 1):
                ways = subsets.add_rows(ways, residues[row : row + 1])
                ways -= prime * np.rint(ways / prime)
            return int(ways[-1])

        return from_remainders(
            remainder, PRIME_BITS, 0, 2 ** math.ceil(bits_bound(self.block) + 1e-6)
        )


class SquareLaw(SubsetLaw):
    """For a block that is small even when it is made square. A subset's size says the next row."""

    @staticmethod
    def cost(rows: int, columns: int, optional_rows: int) -> float:
        n = columns + optional_rows
        return n * 2.0**n * SECONDS_PER_TERM if n <= MAX_ORDER else math.inf

    def _square(self, q: Array) -> Array:
        """As ``padding.square``."""
        block, m, n = self.block, self.block.rows, self.block.columns
        if not block.has_border:
            return q[:m, :n].copy()
        optional, order = block.row[block.column == n], n + block.optional_rows
        square = np.zeros((order, order))
        square[:m, :n], square[optional, np.arange(n, order)] = q[:m, :n], q[optional, n]
        square[m:, :n], square[m:, n:] = q[m, :n], 1
        square[m:] /= np.arange(1, order - m + 1)[:, None]
        return square

    def _sum(self, q: Array) -> Array:
        return subsets.last_rows(self._square(q))

    def chances(self) -> Array:
        block, (q, _, _, rest) = self.block, self.solved
        totals = subsets.entry_totals(self._square(q), rest.copy())
        if block.has_border:  # the copies of the last row, and the rows' own columns, are one each
            for axis, real in enumerate((block.rows, block.columns)):
                totals = np.add.reduceat(totals, np.arange(min(real + 1, totals.shape[axis])), axis)
        return np.asarray(totals[block.row, block.column] / rest[-1])

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        block, (q, _, _, rest) = self.block, self.solved
        square, entry = self._square(q), block.dense(block.entry)
        free, taken = np.full(size, len(rest) - 1), np.empty((size, block.rows), int)
        for row in range(block.rows):
            column = _pick(_options(free, square[row], rest), rng)
            free, taken[:, row] = free ^ 1 << column, entry[row, np.minimum(column, block.columns)]
        return taken


class LayeredLaw(SubsetLaw):
    """For few columns and rows that may be skipped, so that each row has subsets of its own."""

    @staticmethod
    def cost(rows: int, columns: int, optional_rows: int) -> float:
        if columns > MAX_ORDER:
            return math.inf
        return rows * math.log2(2 * rows) * columns * 2.0**columns * SECONDS_PER_TERM / 4

    @property
    def seconds_to_prepare(self) -> float:
        return self.cost(self.block.rows, self.block.columns, self.block.optional_rows)

    def _sum(self, q: Array) -> Array:
        return subsets.all_rows(q)

    def chances(self) -> Array:
        q, _, _, sums = self.solved
        if self.block.rows * len(sums) <= MOST_WEIGHTS_KEPT:
            return subsets.layered_chances(q, self.block.row, self.block.column, sums[-1])
        totals, taken = np.empty(q.shape), np.zeros(len(sums))
        taken[0] = 1
        for first, last, rest in _stretches(
            q, 0, len(q) - 1, subsets.left_over(q), MOST_WEIGHTS_KEPT
        ):
            taken = subsets.row_totals(q, first, last, taken, rest, totals)
        return np.asarray(totals[self.block.row, self.block.column] / sums[-1])

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        block, q = self.block, self.solved[0]
        entry, everything = block.dense(block.entry), 2**block.columns - 1
        free, taken = np.full(size, everything), np.empty((size, block.rows), int)
        for row, _, rest in _stretches(q, 0, block.rows, subsets.left_over(q), 0):
            options = np.c_[_options(free, q[row, :-1], rest), q[row, -1] * rest[free]]
            column = _pick(options, rng)
            free, taken[:, row] = (free ^ 1 << column) & everything, entry[row, column]
        return taken


def forecast(block: Problem, request: Request, seconds_to_beat: float) -> SubsetLaw | None:
    """A block of order up to ``MAX_ORDER`` is accepted however long it takes."""
    m, n, question = block.rows, block.columns, request.question
    if min(m, n) > MAX_ORDER or (question is Question.TOTAL and not block.has_border):
        return None
    kind: type[SubsetLaw]
    shapes = (m, n, block.optional_rows), (n, m, block.optional_columns)
    kind, turned, seconds = SquareLaw, False, SquareLaw.cost(*shapes[0])
    for other, side in product((SquareLaw, LayeredLaw), (False, True)) if block.has_border else ():
        if (cost := other.cost(*shapes[side])) < seconds:
            kind, turned, seconds = other, side, cost
    if question is Question.TOTAL:
        primes = bits_bound(block) / PRIME_BITS + 1
        seconds = primes * (m + 1) * (n + 1) * 2.0 ** min(m, n) * SECONDS_PER_TERM / 5
    if seconds >= seconds_to_beat and (max(m, n) > MAX_ORDER or question is Question.TOTAL):
        return None
    seconds += DRAWING_HANDICAP * (question is Question.DRAWS)
    return kind(block.transposed() if turned else block, seconds)


def _sinkhorn_scaled(block: Problem) -> tuple[Array, float, float]:
    """What ``equilibrated`` returns, but with a total that is not far below 1."""
    m, n = block.rows, block.columns
    log_q, log_factor, rounding = log_scaling(padded_logs(block), columns_taken(block))
    log_q, log_private = np.split(log_q, [len(block)])
    log_q[block.column == n] -= log_private
    logs = np.full((m + 1, n + 1), -np.inf)
    logs[block.row, block.column] = log_q
    # Each row's largest becomes 1. So does the largest of the last row's, column by column.
    by_column = np.append(np.maximum(logs[m, :-1], 0), 0)
    logs -= by_column
    by_row = np.append(logs[:m].max(axis=1), 0)
    shifts = np.concatenate([log_private, by_column, by_row])
    rounding += 4 * EPSILON * abs(shifts).sum()
    return np.exp(logs - by_row[:, None]), log_factor + math.fsum(shifts), rounding


def _stretches(
    q: Array, first: int, last: int, rest: Array, room: int
) -> Iterator[tuple[int, int, Array]]:
    """Stretches of these rows, each with the weight of what follows, by the subset left free.

    They are found last row first but wanted in order, so halves are worked out again.
    """
    if last - first > 1 and (last - first) * len(rest) > room:
        middle = (first + last) // 2
        yield from _stretches(q, first, middle, subsets.add_rows(rest, q[middle:last]), room)
        yield from _stretches(q, middle, last, rest, room)
    else:
        yield first, last, rest


def _options(free: Array, q: Array, rest: Array) -> Array:
    bits = 1 << np.arange(len(q))
    return np.where(free[:, None] & bits, q * rest[free[:, None] ^ bits], 0)


def _pick(weights: Array, rng: np.random.Generator) -> Array:
    running = weights.cumsum(axis=1)
    return np.asarray((running > rng.random((len(weights), 1)) * running[:, -1:]).argmax(axis=1))
