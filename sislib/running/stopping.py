"""Draw until there are enough samples or the interval is narrow enough."""

import math
import warnings
from collections.abc import Callable, Iterable
from typing import Any, Protocol

import numpy as np

from ..base.checks import positive, proportion, whole_number
from ..base.compiled import Arrays
from ..results.average import Average
from ..results.estimate import Estimate
from ..results.formatting import percent
from ..results.intervals import ReliabilityWarning, critical_value, doubted
from ..results.tally import Tally
from ..stored.parts import Parts
from ..stored.subject import Aim
from .runner import Runner
from .tasks import Task

METHODS = ("auto", "paper", "uniform")
DEFAULT_RTOL = 0.01
CAP_SECONDS = 900  # the default cap, in nominal seconds of one core
# The next four were set by judgement. Each trades a run's time against trust in its result.
FEWEST_POPULATIONS = 32  # independent replicates behind an error bar, where samples are dependent
GIVE_UP_FACTOR = 20  # a run gives up after 1/20 of the default cap if it would need 20 times that
MOST_EXTENSION_IN_DOUBT = 8  # a run that has met ``rtol`` may go this many times as far, in doubt
FEWEST_SAMPLES = 1000  # fewer can miss the weights that make up the variance

Observer = Callable[[Arrays], float | None]


class TalliedTask(Task, Protocol):
    """A task whose chunks hold a ``"tally"``."""

    @property
    def seconds_each(self) -> float:
        """The nominal cost of a sample: a formula, not a timing, so that runs repeat."""

    def sizes(self, total: int) -> Iterable[int]: ...


class Goal:
    """When a run ends: after ``samples``; or else at a tolerance, with a cap of ``max_samples``.

    The tolerance is ``rtol``, a share of the value, or ``atol``, or the looser if both are given.
    An ``error`` here is a standard error in its units: relative, unless there is only ``atol``.
    """

    def __init__(
        self,
        samples: int | None = None,
        rtol: float | None = None,
        max_samples: int | None = None,
        *,
        atol: float | None = None,
    ) -> None:
        if samples is not None and (rtol, atol, max_samples) != (None, None, None):
            raise ValueError(
                "samples cannot go with a tolerance or with max_samples: ask for a number of "
                "samples or for a precision, not both"
            )
        self.samples = None if samples is None else whole_number("samples", samples)
        self.atol = 0.0 if atol is None else positive("atol", atol)
        self.rtol = proportion("rtol", rtol) if rtol is not None else DEFAULT_RTOL * (atol is None)
        self.max_samples = None if max_samples is None else whole_number("max_samples", max_samples)
        self.tolerance, self.fewest = self.rtol or self.atol, FEWEST_SAMPLES
        self.is_default = rtol is None and atol is None

    @property
    def aim(self) -> Aim:
        identity = self.samples, self.rtol, self.atol, self.max_samples
        return Aim(self.samples or self.max_samples, identity)

    def most(self, seconds_each: float) -> int:
        by_default = max(int(CAP_SECONDS / seconds_each), FEWEST_POPULATIONS)
        return self.samples or self.max_samples or by_default

    def error_of(self, average: Average, size: Any = None) -> float:
        """That of the entry furthest from the goal. ``size`` stands in for the mean's own."""
        allowed = np.maximum(self.rtol * (abs(average.mean) if size is None else size), self.atol)
        with np.errstate(all="ignore"):  # 0 / 0 is NaN, which fmax passes over
            worst = float(np.fmax.reduce(average.standard_error / allowed, axis=None, initial=0))
        return self.tolerance * worst if worst < 1e150 else math.inf  # it will be squared

    def error_of_mean(self, average: Average, natural_size: Any) -> float:
        """For a caller's function. An entry with no error bar has none to narrow: it is a doubt."""
        errors = np.where(np.isinf(average.standard_error), 0, average.standard_error)
        size = natural_size if self.is_default else None
        return self.error_of(average.with_values(average.mean, errors), size)

    def is_met(self, error: float, replicates: int) -> bool:
        return critical_value(0.95, replicates) * error <= self.tolerance

    def may_stop(
        self, error: float, replicates: int, samples: int, most: int, *, reliable: bool = True
    ) -> bool:
        """Whether a run to a tolerance is done, or plainly hopeless."""
        if self.samples or replicates < FEWEST_POPULATIONS:
            return False
        if self.is_met(error, replicates):
            return reliable and samples >= self.fewest
        hopeless = self.samples_needed(error, samples) > GIVE_UP_FACTOR * most
        return hopeless and self.may_give_up(samples, most)

    def may_give_up(self, samples: int, most: int) -> bool:
        """Whether a run with the default cap has had a fair try."""
        return not (self.samples or self.max_samples) and samples > most / GIVE_UP_FACTOR

    def samples_needed(self, error: float, samples: int) -> float:
        return self.samples or max(samples * (2 * error / self.tolerance) ** 2, samples)

    def warn_if_short(
        self, error: float, replicates: int, samples: int | None, stacklevel: int
    ) -> None:
        if self.samples or self.is_met(error, replicates):
            return
        half_width = critical_value(0.95, replicates) * error
        if self.atol:
            short = f"an interval {half_width / self.tolerance:.3g} times as wide as was asked for"
        else:
            short = f"±{percent(half_width)}, short of the ±{percent(self.rtol)} asked for"
        after = f" at {samples:,} samples" if samples else ""
        warnings.warn(
            f"stopped{after} with {short}. Raise max_samples, or loosen "
            f"{'the tolerance' if self.atol else 'rtol'}.",
            ReliabilityWarning,
            stacklevel=stacklevel + 1,
        )


def population_size(preferred: int, total: int) -> int:
    """Shrink the populations of a short run until there are enough for an error bar."""
    return max(1, min(preferred, total // FEWEST_POPULATIONS))


def estimate(
    sampler: TalliedTask,
    goal: Goal,
    runner: Runner,
    method: str,
    observe: Observer | None = None,
    log_lower_bound: float = -math.inf,
    stacklevel: int = 3,
) -> Estimate:
    """``observe`` sees every chunk, and may return the error that ``rtol`` is to bound."""
    parts, most = Parts(log_lower_bound), goal.most(sampler.seconds_each)
    narrow_since, fewest = math.inf, goal.fewest
    with runner.run(sampler, sampler.sizes, most, goal.aim) as results:
        for arrays in results:
            goal.fewest = int(arrays.get("fewest", fewest))
            tally = Tally.from_array(arrays["tally"])
            drawn = parts.add(str(arrays["maker"]), tally, int(arrays.get("draws_each", 1))).samples
            whole, observed = parts.whole, observe(arrays) if observe else None
            tally, error = whole.tally, whole.error if observed is None else observed
            runner.bar.total = tally.samples - drawn + min(goal.samples_needed(error, drawn), most)
            if goal.may_stop(error, tally.replicates, drawn, most):
                narrow_since = min(narrow_since, tally.samples)
                hopeless = not goal.is_met(error, tally.replicates)
                out_of_time = hopeless or tally.samples >= MOST_EXTENSION_IN_DOUBT * narrow_since
                runner.has_enough = out_of_time or parts.doubt is None
    advice = "Draw more samples" + ("" if method == "auto" else ', or use method="auto"')
    result = doubted(parts.estimate(), parts.doubt and f"{parts.doubt}. {advice}", stacklevel)
    goal.warn_if_short(error, tally.replicates, tally.samples, stacklevel=stacklevel)
    return result
