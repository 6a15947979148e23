"""Mean scores with their error bars, from sums over games."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.compiled import Array, Arrays
from ..results.average import Average, widened_for_rare_values
from ..results.diagnostics import DOMINANT_SHARE, FEWEST_REPLICATES
from ..results.intervals import doubted
from ..results.weighted_mean import unbiased_error


def summary_of(scores: Array) -> Arrays:
    """Of each player's row of scores, and then of the first player's leads over the others."""
    rows = np.concatenate([scores, scores[0] - scores[1:]])
    sums = np.stack([(rows**power).sum(axis=1) for power in range(3)], axis=1)
    return {"moments": sums, "low": rows.min(axis=1), "high": rows.max(axis=1)}


@dataclass
class Scores:
    """The running total of such summaries, for a deck of so many cards."""

    cards: int
    sums: Any = 0  # whole numbers stay whole, so a mean does not depend on how games are grouped
    low: Any = np.inf
    high: Any = -np.inf

    def add(self, summary: Arrays) -> None:
        self.sums += summary["moments"].astype(object)
        self.low = np.minimum(self.low, summary.get("low", np.inf))  # not in every checkpoint
        self.high = np.maximum(self.high, summary.get("high", -np.inf))

    def averages(self) -> list[Average]:
        """Each error allows for scores that were never seen.

        Those are taken to be no further apart than the ones that were seen. But if the scores never
        varied, or one game makes up most of their variance, any score is allowed for.
        """
        (games, *_), total, squares = self.sums.T
        games, mean = int(games), (total / games).astype(float)
        scatter = ((games * squares - total**2) / games).astype(float).clip(0)
        is_lead = np.arange(len(mean)) > len(mean) // 2
        deviation = np.sqrt(scatter / games)  # the range reaches at least about this far each way
        above, below = np.maximum([self.high - mean, mean - self.low], deviation)
        is_guide = np.maximum(above, below) ** 2 < DOMINANT_SHARE * scatter
        span = np.where(is_guide & (deviation > 1e-9 * self.cards), above + below, self.cards)
        errors = unbiased_error(scatter / games**2, games)
        errors = widened_for_rare_values(errors, span, max(games - 1, 1))
        reliable = games >= FEWEST_REPLICATES
        return [
            Average(value, error, games, reliable=reliable, limits=(least, self.cards))
            for value, error, least in np.c_[mean, errors, -self.cards * is_lead].tolist()
        ]

    def result(self, stacklevel: int) -> list[Average]:
        averages = self.averages()
        doubt = f"it rests on only {averages[0].replicates} games. Play more"
        doubted(averages[0], None if averages[0].reliable else doubt, stacklevel + 1)
        return averages
