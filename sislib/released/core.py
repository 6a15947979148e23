"""Functions and classes from beneath release 0.2.0's front doors, written with today's."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from numbers import Complex
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..base.compiled import Array
from ..exact import glynn, route_law, subset_law
from ..exact.method import Method, Question, Request
from ..exact.methods import computed, split
from ..exact.permanent import exact_permanent
from ..exact.subset_kernel import add_rows
from ..expectations.source import matchings_of
from ..graphs import bordered, padding, reduction
from ..graphs.containers import Matrix
from ..graphs.entries import Weights, entries_of, unmatched_weights
from ..graphs.extendable import Pruned
from ..graphs.matrices import edge_rows, with_entries
from ..graphs.numbers import are_whole
from ..graphs.scaling import Scaling, log_scaling
from ..results.average import Average
from ..running.runner import Runner
from ..running.stopping import DEFAULT_RTOL, Goal
from ..samplers import choice
from ..samplers.sampler import Sampler
from ..samplers.target import Target
from . import remainder

BRANCHING_ORDER, VERY_EVEN, MEASURABLE = 32, 0.002, 5.0
MAX_MOVES, SECONDS_PER_MOVE, SMALL_BLOCK = 5e8, 1e-7, 8
USUAL_SECONDS, SCALING_MOVES, EXACT_SECONDS = 5.0, 1e5, 2
NUMBER_TYPES = Complex, Decimal, np.bool_
Law = route_law.RouteLaw | subset_law.SquareLaw | subset_law.LayeredLaw


class Bordered(bordered.Problem):
    def __init__(self, matrix: sparse.csr_array, entry: Array) -> None:
        ends = edge_rows(matrix).astype(np.intp), matrix.indices.astype(np.intp)
        super().__init__(matrix.shape[0] - 1, matrix.shape[1] - 1, *ends, matrix.data, False, entry)


class Problem(bordered.Problem):
    def __init__(self, whole: bordered.Problem) -> None:
        vars(self).update(vars(whole))


class ProblemMembers(bordered.Problem):
    """What ``Bordered`` and the old ``Problem`` had."""

    whole = property(lambda self: self)
    matrix = property(lambda self: with_entries(self.pattern(), self.weight))
    row_sums = property(padding.columns_taken)
    square_entries = property(padding.square_size)
    spare_weights = property(lambda self: np.asarray(self.padded[self.rows :].sum(axis=0)))
    matchings = matchings_of

    @property
    def padded(self) -> sparse.csr_array:
        entries = np.append(self.weight, np.ones(self.optional_rows))
        return with_entries(padding.padded_logs(self), entries)

    def square(self) -> sparse.csr_array:
        made = padding.square(self)
        return made.inner(made.weight)

    def part(self, rows: Array, columns: Array) -> bordered.Problem:
        numbered = with_entries(self.pattern(), np.arange(1, len(self) + 1))
        inside = numbered[np.append(rows, self.rows)][:, np.append(columns, self.columns)]
        kept = (inside := inside.sorted_indices()).data - 1
        return Bordered(with_entries(inside, self.weight[kept]), self.entry[kept])


class Precision(Goal):
    def __init__(
        self,
        atol: float | None,
        rtol: float | None = None,
        samples: int | None = None,
        max_samples: int | None = None,
    ) -> None:
        if atol is None and rtol is None and samples is None:
            atol = rtol = DEFAULT_RTOL
        super().__init__(samples, rtol, max_samples, atol=atol)

    def shortfall(self, average: Average) -> float:
        widths = Average(0, self.error_of(average), average.replicates).half_width()
        return 0.0 if self.samples else float(widths / self.tolerance)

    def samples_needed(self, average: Any, samples: int) -> float:
        error = self.error_of(average) if isinstance(average, Average) else average
        return super().samples_needed(error, samples)

    def may_stop(self, average: Any, *counts: int, reliable: bool = True) -> bool:
        if not isinstance(average, Average):
            return super().may_stop(average, *counts, reliable=reliable)
        error = self.error_of(average)
        return super().may_stop(error, average.replicates, *counts, reliable=average.reliable)

    def warn_if_short(self, average: Average, stacklevel: int) -> None:  # type: ignore[override]
        super().warn_if_short(self.error_of(average), average.replicates, None, stacklevel + 1)


class Reduced(NamedTuple):
    log_value: float | None = None
    sampler: Sampler | None = None
    square: sparse.csr_array | None = None


def reduced(given: bordered.Problem, *, ours: bool, proven: bool) -> Reduced:
    if (whole := reduction.pruned(given)) is None:
        return Reduced(-math.inf)
    if ours:
        parts = split(whole, Request(Question.LOG_TOTAL, EXACT_SECONDS))
        if not parts.left:
            return Reduced(parts.log_computed)
        if not proven and Target(whole).fills_in:
            return Reduced(sampler=choice.choose(Target.rest_of(parts), "auto", None).sampler)
    return Reduced(square=Target(whole).graph.matrix)


def problem(A: Matrix, unmatched_rows: Weights, unmatched_columns: Weights) -> Problem:
    return Problem(reduction.with_a_matching(A, unmatched_rows, unmatched_columns))


def checked_weights(name: str, weights: Weights, count: int | None = None) -> Array:
    size = np.size(weights) if count is None else count
    checked = unmatched_weights(name, weights, np.empty((size, size), []), size)[0].astype(float)
    return checked.reshape(np.shape(weights)) if count is None else checked


def pruned(whole: bordered.Problem) -> bordered.Problem | None:
    if (kept := reduction.pruned(whole)) is None:
        return None
    places, kept_places = (p.row * (whole.columns + 1) + p.column for p in (whole, kept))
    return whole.only(np.isin(places, kept_places))


def forced(whole: bordered.Problem) -> Array:
    return np.isin(np.arange(len(whole)), reduction.forced_entries(whole))


def blocks(whole: bordered.Problem) -> Iterator[bordered.Problem]:
    return iter(reduction.forced_and_blocks(whole)[1])


def joined(whole: bordered.Problem, parts: list[bordered.Problem]) -> bordered.Problem:
    return reduction.joined(whole, parts)


def exact_law(block: bordered.Problem, *, seconds: float = USUAL_SECONDS) -> Method | None:
    return computed(block, Request(Question.DRAWS, seconds))


def exact_total(
    A: Matrix, unmatched_rows: Weights, unmatched_columns: Weights, permanent: Callable[..., Any]
) -> Any:
    return exact_permanent(A, unmatched_rows=unmatched_rows, unmatched_columns=unmatched_columns)


def add_row(weights: Array, q: Array) -> Array:
    return add_rows(weights, q[None])


def float_permanent(matrix: Array, runner: Runner) -> Any:
    return glynn.float_sum(np.ascontiguousarray(matrix), runner.workers).value


def integer_permanent(matrix: Array, bits: float, runner: Runner) -> int:
    return glynn.integer_sum(matrix, bits, runner.workers)


def log_scaled(matrix: sparse.csr_array, row_sums: Array) -> tuple[Array, float]:
    return log_scaling(with_entries(matrix, np.log(matrix.data)), row_sums)[:2]


def whole_entries(A: Matrix, matrix: sparse.csr_array) -> Array | None:
    values = entries_of(A, square=False, signed=True).value
    return (
        np.array([int(value) for value in values.tolist()], object) if are_whole(values) else None
    )


def best_sampler(pruned: Pruned, scaling: Scaling, samples: int | None) -> Any:
    rest = remainder.without_cheap_blocks(pruned, scaling, Runner())
    if not rest.blocks:
        return rest.scaling.log_factor
    sampler = choice.best_trial(rest.matrix, rest.scaling, samples).sampler
    return remainder.named_after(pruned.matrix, rest, sampler)
