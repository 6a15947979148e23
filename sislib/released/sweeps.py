"""The sweep as releases 0.1.0 and 0.2.0 knew it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..exact.frontier import walk
from ..exact.method import Question, Request
from ..exact.methods import split
from ..graphs.bordered import bordered
from ..graphs.containers import Logs
from ..graphs.reduction import pruned
from ..samplers.sweep import Sweep
from ..samplers.sweep_kernel import LEAST_EXACT_WEIGHT
from .remainder import MOST_WORDS


@dataclass(frozen=True)
class SavedSweep(Sweep):
    @classmethod
    def named(cls, name: str, sweep: Sweep) -> "SavedSweep":
        return cls((name, *sweep.identity[1:]), sweep.route, sweep.chances, sweep.log_factor)


def exactly(self: Sweep, width: int) -> float | None:
    """The log permanent, or None if there are more states than this or an entry may be inexact."""
    route, (pick, wait) = self.route, self.chances
    width = min(width, int(MOST_WORDS / np.diff(route.start).max() / (route.words + 4)))
    if self.couplings or any(len(step.reached) > width for step in walk(route)):
        return None
    # An entry's weight is the chance that its column waits until its row, and then picks it.
    logs, log_free = np.log(pick), np.zeros(route.column.max() + 1)
    for edge, column in enumerate(route.column):
        logs[edge] += log_free[column]
        log_free[column] += math.log(wait[edge]) if wait[edge] else -math.inf
    if logs.min() < math.log(LEAST_EXACT_WEIGHT):
        return None
    entries = sparse.csr_array((logs, route.column.astype(int), route.start.astype(int)))
    if (problem := pruned(bordered(Logs(entries), 0, Logs(log_free)))) is None:
        return None
    parts = split(problem, Request(Question.LOG_TOTAL, 1e6))
    return None if parts.left else self.log_factor + parts.log_computed
