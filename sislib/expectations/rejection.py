"""Exactly distributed draws from a dense block: accept a bounded weight with weight / bound."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.compiled import Array
from ..graphs.bordered import Problem
from ..graphs.padding import padded_width, square, square_size
from ..graphs.scaling import scale_logs
from ..running.executors import stop_if_abandoned
from ..running.tasks import CHUNK_SECONDS
from ..samplers.bounded import MAX_BOUNDED_ORDER, Bounded, bounded

# These were set by judgement.
TRIAL_SAMPLES = 64  # enough for a rough chance of acceptance
# What we will wait for exact draws before we turn to Markov chains. Either limit will do.
MOST_SECONDS_EACH = 0.05
MOST_SECONDS_IN_ALL = 10
# Where the mean degree squared is below this many times the order, hardly anything is accepted. So
# such a block gets no trial, unless its order is so small that a trial is quick.
LEAST_SQUARED_DEGREE_PER_ROW = 4
MAX_ORDER_ALWAYS_TRIED = 100


@dataclass(frozen=True, eq=False)
class Rejection:
    block: Problem
    sampler: Bounded
    acceptance: float  # estimated, which affects only the size of the batches
    seconds_to_prepare = 0.0

    @property
    def seconds_each(self) -> float:
        return self.sampler.seconds_each / self.acceptance

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """The entry that each row takes."""
        block, batches, found = self.block, [], 0
        longest = int(CHUNK_SECONDS / self.sampler.seconds_each) + 1
        while found < size:
            stop_if_abandoned()
            # A power of 2, so that rounding in the trial cannot change the draws.
            tries = min(2 ** math.ceil(math.log2((size - found) / self.acceptance)), longest)
            batches.append(self.sampler.exact_draws(tries, rng))
            found += len(batches[-1])
        columns = np.concatenate(batches)[:size, : block.rows]
        return block.dense(block.entry)[np.arange(block.rows), np.minimum(columns, block.columns)]


def rejection(block: Problem, size: int) -> Rejection | None:
    """None if ``size`` draws would take too long, by a trial with a fixed seed."""
    n = padded_width(block)
    if n > MAX_BOUNDED_ORDER:
        return None
    mean_degree = square_size(block) / max(n, 1)
    if n > MAX_ORDER_ALWAYS_TRIED and mean_degree**2 < LEAST_SQUARED_DEGREE_PER_ROW * n:
        return None
    made = square(block)
    logs = made.inner(made.log_weight)
    sampler = bounded(logs, scale_logs(logs))
    log_weights = sampler.log_weights(TRIAL_SAMPLES, np.random.default_rng(0))
    acceptance = float(np.exp(log_weights - sampler.log_bound).mean())
    allowed = max(MOST_SECONDS_EACH, MOST_SECONDS_IN_ALL / max(size, 1))
    is_quick_enough = sampler.seconds_each < allowed * acceptance
    return Rejection(block, sampler, acceptance) if is_quick_enough else None
