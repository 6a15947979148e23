"""The players who sample: that of the paper's text, that of its tables, and two between them.

The player behind Table 4 and Figure 5 differs from the text in two ways. It estimates
a_i N(a - e_i, b) for each candidate i from a sample of its own, drawn by Algorithm 1 on that
candidate's scaled minor. And its candidates are a shortlist: the values already tried, and one
untried value.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.compiled import Array, inlined, kernel, vector_sum
from .dealing import LANES, deal_batch, room_for
from .sampling import pooled_chances, scale_values
from .waits import guess_until_yes_inlined

TIE_RTOL = 1e-6  # estimates that differ only by rounding tie, and then the lowest value wins


class Variant(NamedTuple):
    own_samples: bool
    shortlist: bool


VARIANTS = {
    "sis": Variant(own_samples=False, shortlist=False),
    "authors": Variant(own_samples=True, shortlist=True),
    "authors-all": Variant(own_samples=True, shortlist=False),
    "sis-shortlist": Variant(own_samples=False, shortlist=True),
}


@kernel
def play(
    counts: Array, decks: Array, samples: int, variant: Variant, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Each game's score, and the value that the player names after each number of yeses."""
    scores, guesses = np.zeros(len(decks), np.int64), np.zeros(decks.shape, np.int16)
    for game in range(len(decks)):
        a, b = counts.copy(), np.zeros_like(counts)
        deck, turn = decks[game], 0
        while turn < len(deck):
            guess = choose(counts, a, b, samples, variant, rng) if turn else int(np.argmax(counts))
            guesses[game, scores[game]] = guess
            turn = guess_until_yes_inlined(deck, turn, guess, a, b)
            scores[game] = len(deck) - a.sum()
    return scores, guesses


@kernel
def choose(
    counts: Array, a: Array, b: Array, samples: int, variant: Variant, rng: np.random.Generator
) -> int:
    """The candidate with the largest estimated chance."""
    pooled = np.ones(0) if variant.own_samples else pooled_chances(a, b, samples, rng)
    guess, best, newcomer = 0, -np.inf, _fullest_untried(counts, a)
    for value in range(len(a)):
        if a[value] == 0 or (variant.shortlist and a[value] == counts[value] and value != newcomer):
            continue
        if variant.own_samples:
            a[value] -= 1
            log_chance = np.log(a[value] + 1) + log_permanent(a, b, samples, rng)
            a[value] += 1
        else:
            log_chance = np.log(pooled[value])
        if log_chance > best + TIE_RTOL or a[guess] == 0:
            guess, best = value, log_chance
    return _lowest_alike(a, b, guess)


@inlined
def _lowest_alike(a: Array, b: Array, best: int) -> int:
    """Values with the same a and b tie exactly, whatever the noise says."""
    value = 0
    while a[value] != a[best] or b[value] != b[best]:
        value += 1
    return value


@inlined
def _fullest_untried(counts: Array, a: Array) -> int:
    """A value is left only after a yes, so an untried one is one with all its cards."""
    fullest = -1
    for value in range(len(a)):
        if a[value] == counts[value] and (fullest < 0 or a[value] > a[fullest]):
            fullest = value
    return fullest


@kernel
def log_permanent(a: Array, b: Array, samples: int, rng: np.random.Generator) -> float:
    """The log of Algorithm 1's mean weight on M_ab, which estimates N(a, b)."""
    a, b = _fewest_blocks(a, b)
    values, n = len(a), a.sum()
    for value in range(values):
        if a[value] + b[value] > n:
            return -np.inf
    for value in range(values):
        if a[value] + b[value] == n:  # it fills its open positions, and every weight is alike
            return math.lgamma(a[value] + 1) + math.lgamma(b[value] + 1)
    scale, dealt, weights = scale_values(a, b), room_for(values), np.empty(LANES)
    log_total = -np.inf
    for first in range(0, samples, LANES):
        log_factor = deal_batch(a, b, scale, dealt, weights, rng, False)
        log_sum = log_factor + np.log(vector_sum(weights[: samples - first]))
        log_total = np.logaddexp(log_total, log_sum)
    for value in range(values):
        log_total -= a[value] * np.log(scale[value])
    return float(log_total - np.log(samples))


@kernel
def _fewest_blocks(a: Array, b: Array) -> tuple[Array, Array]:
    """The same matrix, with all the cards that are barred from nowhere as one value."""
    cards, bars, used = np.zeros(len(a) + 1, a.dtype), np.zeros(len(a) + 1, a.dtype), 1
    for value in range(len(a)):
        if a[value] and b[value]:
            cards[used], bars[used], used = a[value], b[value], used + 1
        else:
            cards[0] += a[value]
    return cards[:used], bars[:used]
