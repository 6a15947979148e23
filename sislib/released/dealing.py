"""Release 0.3.0's names for dealing one matching of M_ab."""

import numpy as np

from ..base.compiled import Array


def barred_values(a: Array, b: Array) -> Array:
    """For each position, the value barred from it, or ``len(a)`` if it is unseen."""
    return np.repeat(np.arange(len(a) + 1, dtype=np.uint32), [*b, a.sum() - b.sum()])


def deal(
    positions: Array,
    cards: Array,
    bars: Array,
    scale: Array,
    mass: Array,
    unseen: Array,
    rng: np.random.Generator,
) -> float:
    """One matching. The product of the chosen scales is the same for all, and is left out."""
    values, total = len(cards), 0.0
    for value in range(values):
        mass[value] = cards[value] * scale[value]
        total += mass[value]
    mass[values] = 0.0
    log_weight, weight, slack = 0.0, 1.0, 0
    for step, barred in enumerate(positions):
        choice = -1
        if slack <= 0:  # slack falls by at most 1 a step, so it need not be found every time
            slack = left = len(positions) - step
            for value in range(values):
                slack = min(slack, left - cards[value] - bars[value])
                if cards[value] + bars[value] == left and value != barred and cards[value]:
                    choice = value
        slack -= 1
        if choice >= 0:
            weight *= mass[choice]
        else:
            own, mass[barred] = mass[barred], 0.0
            choice = _pick(mass, rng.random() * (total - own))
            weight *= total - own
            mass[barred] = own
        chosen = choice
        cards[chosen] -= 1
        bars[barred] -= 1
        mass[chosen], total = cards[chosen] * scale[chosen], total - scale[chosen]
        unseen[chosen] += barred == values
        if not 1e-100 < weight < 1e100:
            log_weight, weight = log_weight + np.log(weight), 1.0
    return log_weight + np.log(weight)


def _pick(mass: Array, target: float) -> int:
    passed, running = 0, 0.0
    for value in range(len(mass) - 1):
        running += mass[value]
        passed += running <= target
    while mass[passed] == 0:  # only rounding takes the target past the last value with mass
        passed -= 1
    return passed
