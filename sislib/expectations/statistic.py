"""The expectation of any statistic of a random matching."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

from ..base.checks import one_of
from ..base.compiled import Array, Arrays
from ..base.shared_docs import documented
from ..chains.agreement import MOST_DISAGREEMENT, warn_of_disagreement
from ..exact.methods import split
from ..graphs.containers import Matrix
from ..graphs.entries import Weights
from ..graphs.reduction import with_a_matching
from ..results.average import Average
from ..results.intervals import doubted
from ..results.running_mean import RunningMean
from ..results.values import Bounds, Statistic, ValueRange, checked_bounds, evaluated
from ..running.runner import Location, Runner, Seed
from ..running.stopping import FEWEST_POPULATIONS, METHODS, MOST_EXTENSION_IN_DOUBT, Goal
from ..samplers.own_proposal import OwnProposal
from ..stored.subject import Aim, Subject
from .listing import BATCH, listed, listed_mean
from .source import DRAWS, Source, nearest_power_of_2, plan_source
from .weighted import WeightedRun

MOST_LISTED = 50_000  # matchings: about as many calls of f as sampling to 1% would take
PER_CHAIN = 512  # samples
SECONDS_PER_CALL = 2e-6  # nominally, of an f that does next to nothing


@documented
def estimate_expectation(
    A: Matrix,
    f: Statistic,
    *,
    atol: float | None = None,
    rtol: float | None = None,
    samples: int | None = None,
    max_samples: int | None = None,
    method: str = "auto",
    bounds: Bounds = None,
    vectorized: bool = False,
    Q: Matrix | None = None,
    row_order: Sequence[int] | None = None,
    unmatched_rows: Weights = 0,
    unmatched_columns: Weights = 0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Location = None,
    progress: bool | None = None,
) -> Average:
    """Find the mean of a function, over matchings in proportion to the product of their entries.

    Parameters
    ----------
    {matrix}
    f : callable
        Takes an array with each row's column, or -1 for none. Returns a number or an array, real or
        complex. It runs in the calling thread, so it need not be picklable. A checkpoint holds the
        matchings, and so serves any `f`.
    atol, rtol : float, optional
        Draw until each entry's 95% interval reaches at most `atol` to either side, or at most the
        share `rtol` of its mean. With neither, the goal is 1% of the mean or of the standard
        deviation of `f`, whichever is larger. If `f` has only two values, the gap between them
        stands in for the deviation, so that a chance is found to within 0.01.
    samples : int, optional
        Or draw exactly this many, even where listing would do.
    max_samples : int, optional
        Where a run to a tolerance gives up, with a warning. The default is about a quarter of an
        hour of one core, or less once the goal is plainly out of reach.
    method : {"auto", "paper", "uniform"}, default "auto"
        ``"paper"`` is the paper's weighted mean J_N, from Algorithm 1 with the scaling Q^A.
        ``"uniform"`` is the same with Q = A. Both are for perfect matchings, and keep each value of
        `f` until the end. ``"auto"`` is ours, unless `Q` or `row_order` is given.
    {bounds}
    vectorized : bool, default False
        Whether `f` takes many matchings at once, one to a row, and returns a value for each.
    {proposal}
    {unmatched}
    {running}

    Returns
    -------
    Average
        The mean and its error, in the shape of `f`, and whether it is ``exact`` and ``reliable``.

    Raises
    ------
    ValueError
        If an argument is not valid, if there is no matching, or if a value of `f` is not finite or
        is outside `bounds`.
    CheckpointError
        If the checkpoint is damaged, or belongs to another run.

    Warns
    -----
    ReliabilityWarning
        If the values of `f` suggest that the interval should not be trusted, if chains from
        different starts disagree, or if the run stops short of its tolerance. Also if rounding
        leaves a listed mean with no significant digit.

    See Also
    --------
    edge_marginals : The chance of every edge, far more quickly.
    sample_matchings : Weighted samples, for the paper's own estimator of a mean.

    Notes
    -----
    The methods of ``"auto"`` are ours. Up to 50,000 matchings are listed, and the result
    is exact unless its terms cancel. Past that, blocks that are narrow or small give exactly
    distributed draws, and the others come from independent Markov chains. Memory does not grow
    with the samples.

    A mean can rest on values that are too rare to have been drawn. So without `bounds`, the most
    distant values of each entry are scrutinised as importance weights are. The result is not
    reliable if a few of them carry the variance and they fall off like a Pareto tail of index
    k > 0.55; from 1/2 on, such a tail has no variance. A run to a tolerance that is in doubt goes
    on for up to 8 times as long, and then says why. No test can see a rare, huge value of which the
    others give no hint: only `bounds` allow for that.

    If an array has only ever held two values, and several of its entries often have each, it is
    taken for a table of indicators. Those two values are then the bounds of all its entries, even
    of those that never varied, and the result's ``method`` says so.

    Examples
    --------
    >>> import numpy as np
    >>> from sislib import estimate_expectation
    >>> def fixed_points(matching):
    ...     return (matching == np.arange(len(matching))).sum()
    >>> estimate_expectation(np.ones((6, 6)), fixed_points)
    1 (exact)

    A prize of a million for seven fixed points is worth 83 on average. A short run will probably
    never see it won, but with `bounds` the interval allows for that.

    >>> def prize(matching):
    ...     return 1e6 * (fixed_points(matching) >= 7)
    >>> worth = estimate_expectation(np.ones((12, 12)), prize, samples=2000, bounds=(0, 1e6), rng=1)
    >>> low, high = worth.interval()
    >>> worth.reliable, low < 83 < high
    (True, True)
    """
    # Check.
    if not callable(f):
        raise ValueError(f"f must be a function of a matching, not {f!r}")
    one_of("method", method, METHODS)
    seen = ValueRange(checked_bounds(bounds))
    goal = Goal(samples, rtol, max_samples, atol=atol)
    runner = Runner(rng, workers, executor, checkpoint, progress)

    # Reduce. No entry is left out, however light, since f may be huge where it is taken.
    problem = with_a_matching(A, unmatched_rows, unmatched_columns)
    if (own := OwnProposal.checked(Q, row_order, problem, method)) or method != "auto":
        run = WeightedRun(f, vectorized, seen, goal)
        return run.mean(problem, "paper" if method == "auto" else method, own, runner)
    parts = split(problem, DRAWS, allowed=0)

    # List the matchings, if they are few.
    if not parts.left and (listing := listed(problem, parts.done, 1 if samples else MOST_LISTED)):
        return listed_mean(problem, listing, f, vectorized, seen)

    # Choose how to draw them.
    source, disagreement = plan_source(problem, parts.done, parts.left, runner, goal.max_samples)
    source = _paced(source, goal) if source.chain else source

    # Run.
    resumed = runner.resume(Subject(("means",), problem, parts))
    slowest = max([source.notes, *resumed], key=itemgetter("per_chain"))
    mean = RunningMean(seen, int(slowest["per_chain"]), str(slowest["method"]))
    most = goal.most(source.seconds_each + (not vectorized) * SECONDS_PER_CALL)
    stopping = _Stopping(goal, most)
    # Where the run ends depends on f, which a checkpoint cannot know.
    with runner.run(source, source.sizes, most, Aim(goal.aim.limit)) as chunks:
        for matchings in _batches(chunks):
            mean.add(evaluated(f, matchings, vectorized, mean.samples))
            if stopping.is_due(mean, runner.bar):
                break
    return _judged(mean, disagreement, stopping)


def _paced(source: Source, goal: Goal) -> Source:
    """Chains of a fixed length, about 4 times their burn-in, and enough for an error bar."""
    cap = goal.samples or goal.max_samples or PER_CHAIN * FEWEST_POPULATIONS
    per_chain = max(min(PER_CHAIN, source.most_per_chunk, cap // FEWEST_POPULATIONS), 1)
    spacing = nearest_power_of_2(4 * source.burn_in / max(per_chain, PER_CHAIN // 4))
    return replace(source, per_chain=per_chain, spacing=spacing)


def _batches(chunks: Iterable[Arrays]) -> Iterator[Array]:
    """One chain at a time, or some independent matchings."""
    for chunk in chunks:
        per_chain = int(chunk["per_chain"])
        size = per_chain if per_chain > 1 else BATCH
        for first in range(0, len(chunk["matchings"]), size):
            yield chunk["matchings"][first : first + size]


@dataclass
class _Stopping:
    """A run ends when its interval is narrow enough and not in doubt, or has long been in doubt."""

    goal: Goal
    most: int
    doubted_since: float = math.inf
    next_look: int = 0

    def error(self, mean: RunningMean) -> float:
        return self.goal.error_of_mean(mean.average, mean.natural_size)

    def is_due(self, mean: RunningMean, bar: Any) -> bool:
        goal, samples, replicates = self.goal, mean.samples, mean.moments.replicates
        if goal.samples or samples < self.next_look:
            return False
        error = self.error(mean)
        bar.total = min(goal.samples_needed(error, samples), self.most)
        may_stop = goal.may_stop(error, replicates, samples, self.most)
        if may_stop and not goal.is_met(error, replicates):
            return True  # it is hopeless
        if not may_stop and self.doubted_since == math.inf:
            return False
        if mean.doubt is None:
            self.doubted_since = math.inf
            return may_stop
        # Looking after every batch would stop at the first lucky moment when the tail looks light.
        self.doubted_since, self.next_look = min(self.doubted_since, samples), 2 * samples
        bar.total = min(MOST_EXTENSION_IN_DOUBT * self.doubted_since, self.most)
        return samples >= MOST_EXTENSION_IN_DOUBT * self.doubted_since


def _judged(mean: RunningMean, trial_disagreement: float, stopping: _Stopping) -> Average:
    """The result, after a warning of each thing that is wrong with it."""
    if (disagreement := max(trial_disagreement, mean.disagreement)) > MOST_DISAGREEMENT:
        warn_of_disagreement(disagreement, stacklevel=3)
        average = replace(mean.average, reliable=False)
    else:
        average = doubted(mean.average, mean.doubt, stacklevel=3)
    stopping.goal.warn_if_short(stopping.error(mean), mean.moments.replicates, None, stacklevel=3)
    return average
