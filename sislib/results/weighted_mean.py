"""Weighted samples and the self-normalised estimator J_N(f)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import softmax

from ..base.checks import TooLargeError
from ..base.compiled import Array
from .average import Average
from .diagnostics import doubt_of_values
from .estimate import Estimate
from .intervals import doubted
from .moments import squared_size
from .values import Bounds, Statistic, ValueRange, by_parts, checked_bounds, evaluated

MOST_ENTRIES_KEPT = 10**9  # 4 GB of matchings
TYPICAL_OF = 512  # samples, whose median is a typical value; more would only take longer


def check_room(samples: int, entries_each: int) -> None:
    if samples * (entries_each + 2) > MOST_ENTRIES_KEPT:
        raise TooLargeError(
            f"keeping {samples:,} samples of {entries_each:,} entries is past the limit of "
            f"{MOST_ENTRIES_KEPT:,} entries; ask for fewer, or only for the count"
        )


@dataclass(frozen=True, repr=False, eq=False)
class Weighted:
    """Samples that each carry a weight, to correct for the way that they were drawn.

    Attributes
    ----------
    log_weights : numpy.ndarray
        The natural log of each sample's weight.
    estimate : Estimate
        The mean weight, which estimates the count, with its error and diagnostics.
    """

    log_weights: Array
    estimate: Estimate

    def __len__(self) -> int:
        return len(self.log_weights)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self):,} weighted samples; count {self.estimate}>"

    @property
    def weights(self) -> Array:
        """The weights, scaled to sum to 1."""
        return softmax(self.log_weights)

    def _expectation(
        self,
        f: Statistic,
        items: Array,
        vectorized: bool,
        bounds: Bounds,
        starts: Array | None = None,
    ) -> Average:
        """``starts`` has the first sample of each population, if samples depend on each other."""
        seen = ValueRange(checked_bounds(bounds))
        values = seen.add(evaluated(f, items, vectorized))
        average, find_doubt = weighted_average(values, self.weights, seen, starts)
        if not self.estimate.reliable:  # which was said when the sample was drawn
            return replace(average, reliable=False)
        return doubted(average, find_doubt(), stacklevel=3)


def weighted_average(
    values: Array, weights: Array, seen: ValueRange, starts: Array | None = None
) -> tuple[Average, Callable[[], str | None]]:
    """J_N, for weights that sum to 1; and a function that says why its values put it in doubt."""
    unit, effective = seen.unit, float(1 / np.square(weights).sum())
    values = values / unit
    terms = (weights * values.T).T
    if starts is None:
        ratio = ratio_estimate(terms, weights)
    else:
        ratio = ratio_estimate(np.add.reduceat(terms, starts), np.add.reduceat(weights, starts))
    mean, error = ratio.mean * unit, ratio.standard_error * unit
    doubt_of_tails = partial(_doubt_of_tails, values, ratio.mean, weights)
    average = seen.average(mean, error, ratio.replicates, effective)
    return average, partial(seen.doubt, mean, effective, doubt_of_tails)


def _doubt_of_tails(values: Array, mean: Any, weights: Array) -> str | None:
    """The weights were judged with the count. What is new is a tail of f's own that they keep."""

    def doubt(distances: Array) -> str | None:
        scatter = np.square(distances).sum(axis=0)
        return doubt_of_values(distances.reshape(len(values), -1).T, scatter, len(values))

    distances = abs(values - by_parts(np.median, values[:TYPICAL_OF], axis=0))
    reason = doubt(distances)
    return reason if reason and doubt((weights * abs(values - mean).T).T) else None


def ratio_estimate(totals: Array, weights: Array) -> Average:
    """sum(totals) / sum(weights) over independent replicates, with the delta method's error."""
    count = len(weights)
    mean = totals.sum(axis=0) / weights.sum()
    scatter = squared_size(totals - np.multiply.outer(weights, mean)).sum(axis=0)
    return Average(mean, unbiased_error(scatter / weights.sum() ** 2, count), count)


def unbiased_error(scatter: Any, count: int) -> Any:
    """The standard error from squared residuals about an estimated mean."""
    return np.sqrt(scatter * count / (count - 1)) if count > 1 else scatter + np.inf
