"""The sweep's guess at what the remaining rows will make of a state.

The first guess treats the columns as independent: each free column is worth what the remaining
rows want it. But two columns stand in for each other if one row could take either, or if a chain
of rows joins them, so losing both is worse than losing each. The second guess multiplies the first
by exp(sum of J_kl x_k x_l over k <= l), where x_k is 1 if column k is taken. We call J the
couplings, and fit them from the last row back to the first, as expectation propagation would.

Each step divides one guess out and multiplies the next one in, and the last is 1. So a poor guess
adds variance but no bias.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.compiled import Array, inlined, kernel
from ..exact.frontier import Route

EVERY_MOVE = -1

# These three were tuned on 1,000 tracks with clutter. Smaller couplings are too roughly fitted to
# help: a fifth of this least effect gave twice the terms, and more variance.
LEAST_EFFECT = 0.015  # of a term on the log weight, as a standard deviation
MOST_COUPLED = 32  # the columns between which one row may add couplings
SOFTENING = 0.02  # this share of independence keeps a pair that cannot happen finite

STRONGEST_COUPLING = 3.0  # unbounded, they feed on each other where nearly all must be matched
LEAST_WORTH = 1e-4  # added to a row's weight, as a share of its mean, so that it is never 0
MOST_SLOTS = 2048  # two tables of couplings then take 64 MB
MOST_LOG_CHANGE = 300  # by all the terms of one step, so that no weight leaves a float's range


class Chances(NamedTuple):
    """For each edge of a route: that a free column picks this row, or waits for a later one."""

    pick: Array
    wait: Array


class Couplings(NamedTuple):
    """Step t has the terms ``start[t]:start[t + 1]``.

    If the slots ``one`` and ``other`` are both taken, a term multiplies a move's weight by
    ``factor``. It applies to every move, or to one of the row's options; then the slots are equal.
    """

    start: Array
    option: Array
    one: Array
    other: Array
    factor: Array


@kernel
def column_chances(column: Array, q: Array, wanted: Array, spare: Array) -> tuple[Chances, Array]:
    """The first guess, and each column's worth at the start.

    A free column is worth its weight if left ``spare``, plus what the remaining rows have
    ``wanted`` of it.
    """
    pick, wait, worth = np.empty(len(q)), np.empty(len(q)), spare.copy()
    for edge in range(len(q) - 1, -1, -1):
        later = worth[column[edge]]
        worth[column[edge]] = now = later + wanted[edge]
        pick[edge], wait[edge] = q[edge] / now, later / now
    return Chances(pick, wait), worth


def coupled(route: Route, chances: Chances) -> tuple[Chances, Couplings] | None:
    """The second guess, or None if there are too many open columns or the fit runs away."""
    slots = int(route.slot.max()) + 1
    if slots > MOST_SLOTS:
        return None
    terms, log_gain = _fit(route, chances, slots)
    step, option, one, other = (terms[:, field].astype(np.int32) for field in range(4))
    if not (np.append(np.bincount(step, abs(terms[:, 4])), abs(log_gain)) < MOST_LOG_CHANGE).all():
        return None
    start = step.searchsorted(np.arange(len(route.start)))
    couplings = Couplings(start, option, one, other, np.exp(terms[:, 4]))
    return Chances(chances.pick * np.exp(log_gain), chances.wait), couplings


@kernel
def _fit(route: Route, chances: Chances, slots: int) -> tuple[Array, Array]:
    """The table of terms, and what taking each edge adds to the log weight by itself.

    A term's row holds its step, its option, its two slots and its log factor.
    ``fitted`` holds J. The sweep uses ``applied``, which follows J only where that is worth a term.
    """
    fitted, applied, taken = np.zeros((slots, slots)), np.zeros((slots, slots)), np.zeros(slots)
    taken_before, opens = _taken_before(route, chances)
    log_gain = np.empty(len(opens))
    terms = [(0, 0, 0, 0, 0.0)]  # this one only gives Numba the types, and is left out at the end
    for step in range(len(route.start) - 2, -1, -1):
        edges = slice(route.start[step], route.start[step + 1])
        options = route.slot[edges].astype(np.int64)
        opening = options[opens[edges]]
        for option, slot in enumerate(options):
            edge = edges.start + option
            taken[slot], log_gain[edge] = taken_before[edge], applied[slot, slot]
        for slot in opening:  # its column is free before this step, so it sways no move
            applied[:, slot] = 0
        for option, slot in enumerate(options):
            for other in range(slots):
                if other != slot and applied[slot, other] != 0:
                    terms.append((step, option, other, other, applied[slot, other]))
        changed = add_row(fitted, taken, options, chances.pick[edges], chances.wait[edges])
        for slot in opening:  # earlier rows use the slot for another column
            fitted[slot], fitted[:, slot], applied[slot] = 0, 0, 0
        for one in changed:
            for other in range(slots):
                old, new = applied[one, other], _to_apply(fitted, applied, taken, one, other)
                if other != one and new != old:
                    terms.append((step, EVERY_MOVE, one, other, old - new))
                    applied[one, other] = applied[other, one] = new
        for one in changed:
            old, new = applied[one, one], _to_apply_alone(fitted, applied, taken, one)
            if new != old:
                terms.append((step, EVERY_MOVE, one, one, old - new))
                applied[one, one] = new
    return np.array(terms)[:0:-1], log_gain


@kernel
def _taken_before(route: Route, chances: Chances) -> tuple[Array, Array]:
    """For each edge: the chance that an earlier row has its column, and whether none could."""
    taken, opens = np.empty(len(route.column)), np.empty(len(route.column), np.bool_)
    free = np.ones(route.column.max() + 1)
    seen = np.zeros(len(free), np.bool_)
    for edge, column in enumerate(route.column):
        taken[edge], opens[edge] = 1 - free[column], not seen[column]
        free[column], seen[column] = free[column] * chances.wait[edge], True
    return taken, opens


@inlined
def _to_apply(fitted: Array, applied: Array, taken: Array, one: int, other: int) -> float:
    """The coupling to apply: 0, the fitted one, or the same as before."""
    target, now = fitted[one, other], applied[one, other]
    variance = taken[one] * (1 - taken[one]) * taken[other] * (1 - taken[other])
    if target**2 * variance < (LEAST_EFFECT / 2) ** 2:
        return 0.0
    return float(target if (target - now) ** 2 * variance > LEAST_EFFECT**2 else now)


@inlined
def _to_apply_alone(fitted: Array, applied: Array, taken: Array, one: int) -> float:
    """The same for J_kk, which also stands in for the mean effect of the couplings left out."""
    target, now = fitted[one, one], applied[one, one]
    for other in range(len(taken)):
        if other != one:
            target += (fitted[one, other] - applied[one, other]) * taken[other]
    variance = taken[one] * (1 - taken[one])
    return float(target if (target - now) ** 2 * variance > LEAST_EFFECT**2 else now)


@kernel
def add_row(fitted: Array, taken: Array, options: Array, pick: Array, wait: Array) -> Array:
    """Turn the couplings after a row into those before it. Returns the slots that matter to it.

    Let G(x) be the total weight of the row's moves from the state x, and let each x_k be 1 with
    the chance ``taken[k]``, independently. Then J gains the terms of log G that match G's means
    given one x_k, and given a pair.
    """
    # Each option's weight is a product over the slots: worth[slot, x, option], of mean 1.
    worth, share = np.ones((len(taken), 2, len(options))), np.empty(len(options))
    for option, own in enumerate(options):
        share[option] = pick[option] * math.exp(fitted[own, own])
        for other in range(len(options)):
            worth[own, 0, other] = 1.0 if other == option else wait[option]
        for slot in range(len(taken)):
            if fitted[own, slot] != 0:
                worth[slot, 1, option] = math.exp(fitted[own, slot])
        worth[own, 1, option] = 0.0
    for slot in range(len(taken)):
        for option in range(len(options)):
            free, gone = worth[slot, 0, option], worth[slot, 1, option]
            mean = max((1 - taken[slot]) * free + taken[slot] * gone, 1e-9)
            worth[slot, 0, option], worth[slot, 1, option] = free / mean, gone / mean
            share[option] *= mean
    share /= share.sum()

    given, sway = np.full((len(taken), 2), LEAST_WORTH), np.zeros(len(taken))
    for slot in range(len(taken)):
        for option in range(len(options)):
            free, gone = worth[slot, 0, option], worth[slot, 1, option]
            given[slot, 0] += share[option] * free
            given[slot, 1] += share[option] * gone
            sway[slot] += share[option] * (gone - free) ** 2 * taken[slot] * (1 - taken[slot])
        if taken[slot] > 0:
            fitted[slot, slot] += math.log(given[slot, 1] / given[slot, 0])
    swaying = np.argsort(-sway, kind="mergesort")[: min(MOST_COUPLED, (sway > 1e-12).sum())]
    for place, one in enumerate(swaying):
        for other in swaying[:place]:
            _add_pair(fitted, worth, share, given, one, other)
    return swaying


@inlined
def _add_pair(
    fitted: Array, worth: Array, share: Array, given: Array, one: int, other: int
) -> None:
    neither = _lift(worth, share, given, one, 0, other, 0)
    only_one = _lift(worth, share, given, one, 1, other, 0)
    only_other = _lift(worth, share, given, one, 0, other, 1)
    both = _lift(worth, share, given, one, 1, other, 1)
    gain = math.log(neither * both / (only_one * only_other))
    if abs(gain) > 1e-12:
        # Columns only ever stand in for each other, so a positive coupling is an error of the fit.
        coupling = min(max(fitted[one, other] + gain, -STRONGEST_COUPLING), 0.0)
        allowed = (coupling - fitted[one, other]) / gain
        fitted[one, other] = fitted[other, one] = coupling
        fitted[one, one] += allowed * math.log(only_one / neither)
        fitted[other, other] += allowed * math.log(only_other / neither)


@inlined
def _lift(worth: Array, share: Array, given: Array, one: int, x: int, other: int, y: int) -> float:
    """G's mean given two slots, over what it would be if they acted independently."""
    mean = LEAST_WORTH
    for option in range(len(share)):
        mean += share[option] * worth[one, x, option] * worth[other, y, option]
    return float(mean / (given[one, x] * given[other, y]) + SOFTENING)
