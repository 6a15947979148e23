"""A running summary of importance weights, which stays small however many there are."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..base.compiled import Array
from ..paper.section_2_2_estimators import log_mean_and_scatter

# The Pareto fit takes the largest 3 √N of N weights, and a tally keeps that many. A small tally
# keeps more, since it may become part of a large one. How many more was set by judgement.
FEWEST_TAIL_WEIGHTS = 300


def _tail_kept(replicates: int) -> int:
    return max(FEWEST_TAIL_WEIGHTS, math.ceil(3 * math.sqrt(replicates)) + 1)


@dataclass(frozen=True)
class Tally:
    """Independent, unbiased replicates x_i, each made from s_i samples.

    A replicate is one sample (s = 1) or a population of s dependent particles.
    """

    samples: int = 0
    replicates: int = 0
    log_mean: float = -math.inf
    scatter: float = 0.0  # the sum of s_i (x_i / mean - 1)^2
    log_tail: Array = field(default_factory=lambda: np.empty(0))  # ascending

    @classmethod
    def of_samples(cls, log_weights: Array) -> "Tally":
        count, (log_mean, scatter) = len(log_weights), log_mean_and_scatter(log_weights)
        if log_mean == -math.inf:
            return cls(count, count)
        kept = min(_tail_kept(count), count)
        tail = np.partition(log_weights, -kept)[-kept:]
        return cls(count, count, log_mean, scatter, np.sort(tail))

    @classmethod
    def of_population(cls, log_estimate: float, particles: int) -> "Tally":
        return cls(particles, 1, float(log_estimate), 0.0, np.array([log_estimate]))

    def __add__(self, other: "Tally") -> "Tally":
        samples, replicates = self.samples + other.samples, self.replicates + other.replicates
        top = max(self.log_mean, other.log_mean)
        if top == -math.inf:
            return Tally(samples, replicates)
        parts = [(part, math.exp(part.log_mean - top)) for part in (self, other)]
        mean = sum(part.samples * level for part, level in parts) / samples
        scatter = sum(
            part.scatter * (level / mean) ** 2 + part.samples * (level / mean - 1) ** 2
            for part, level in parts
        )
        tail = np.sort(np.concatenate([self.log_tail, other.log_tail]))[-_tail_kept(replicates) :]
        return Tally(samples, replicates, top + math.log(mean), scatter, tail)

    @property
    def relative_error(self) -> float:
        if self.replicates < 2 or self.log_mean == -math.inf:
            return math.inf
        return math.sqrt(self.scatter / (self.replicates - 1) / self.samples)

    def to_array(self) -> Array:
        head = [self.samples, self.replicates, self.log_mean, self.scatter]
        return np.concatenate([head, self.log_tail])

    @classmethod
    def from_array(cls, array: Array) -> "Tally":
        return cls(int(array[0]), int(array[1]), float(array[2]), float(array[3]), array[4:])
