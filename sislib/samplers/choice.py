"""What ``method="auto"`` samples with: whichever promises the shortest run, by a short trial.

Samplers are tried in the order of the least time that they could take, until that passes the best
promise so far. ``benchmarks/choice.py`` measures how well this chooses.
"""

import math
from functools import partial

from scipy import sparse

from ..graphs.scaling import Scaling
from ..results.estimate import Estimate
from ..results.intervals import doubted
from ..running.runner import Runner
from ..running.stopping import Goal, Observer, estimate
from . import averaging, branching, contraction, ring_sweep, sweep, unmatched
from .hidden_weight import hidden_weight
from .sampler import Option, Trial, quickest
from .target import Target

# For square matrices. Each has a ``trial``, and may have ``least_seconds``, to be tried in turn.
# One whose samples come in populations has ``SMALLEST_RUN``, the fewest that it can do with.
CANDIDATES = branching, averaging, contraction, sweep


class Sampling:
    """The plan of a run: its sampler, and the nominal time that it will take."""

    def __init__(self, target: Target, method: str, goal: Goal) -> None:
        target = target if target.sampler else target.without_thin_stretches()
        self.target, self.method, self.goal = target, method, goal
        (self.sampler, cv2), self.doubt = choose(target, goal.samples or goal.max_samples)
        self.seconds = self.sampler.seconds_each * goal.most(self.sampler.seconds_each)
        if goal.rtol and not goal.samples:
            self.seconds = min(self.seconds, Trial(self.sampler, cv2).seconds(goal.rtol))

    def run(self, runner: Runner, observe: Observer | None = None, stacklevel: int = 3) -> Estimate:
        """``observe`` is passed on to ``estimate``."""
        target, sampler, self.goal.fewest = self.target, self.sampler, self.sampler.fewest
        is_scaled = target.sampler or not target.fills_in
        floor = target.scaling.log_lower_bound if is_scaled else -math.inf
        count = estimate(sampler, self.goal, runner, self.method, observe, floor, stacklevel + 1)
        reason = (self.doubt or hidden_weight(count, target)) if count.reliable else None
        return doubted(count, reason, stacklevel)


def choose(target: Target, samples: int | None) -> tuple[Trial, str | None]:
    """The sampler, and any reason to doubt it whatever its samples may say."""
    if target.sampler:
        return Trial(target.sampler, math.inf), None
    rings, has_border = ring_sweep.rings_in(target), target.problem.has_border
    if rings and (by_sector := ring_sweep.trial(target, rings, samples)):
        return by_sector, None
    options = unmatched.options(target) if has_border else []
    if not target.fills_in:  # or else the square matrix itself would cost more than a run
        # ``unmatched`` has the populations for a border, and needs no padding for them.
        options += square_options(target.matrix, target.scaling, 1 if has_border else samples)
    return quickest(options), ring_sweep.DOUBT if rings else None


def square_options(matrix: sparse.csr_array, scaling: Scaling, samples: int | None) -> list[Option]:
    return [
        Option(
            getattr(candidate, "least_seconds", lambda *_: 0.0)(matrix, scaling),
            partial(candidate.trial, matrix, scaling),
        )
        for candidate in CANDIDATES
        if (samples or math.inf) >= getattr(candidate, "SMALLEST_RUN", 1)
    ]
