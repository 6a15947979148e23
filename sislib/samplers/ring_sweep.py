"""The sweep for a block with long rings: once round each, with every sector thinned apart."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from ..base.compiled import Array
from ..exact.frontier import route_of
from ..graphs.beliefs import scaled
from ..graphs.rings import SLICE, Rings, rings_of
from ..running.stopping import FEWEST_POPULATIONS
from .sampler import Trial
from .sweep import MOST_POPULATION_SECONDS, TRIAL_WIDTH, Sweep, sweep_along, trial_at
from .sweep_kernel import Sectors
from .target import Target

NAME = "ring sweep 1"
LEAST_STATES = 8  # for each sector, in a population that keeps them apart
LEAST_WIDTH = 256  # below this, a ring's variance grows faster than a trial at this width foretells
EVEN_SHARE = 0.3  # goes to all sectors alike, and the rest to those that a trial finds heaviest
CHECK_POPULATIONS = 8
DOUBT = (
    "the graph has long rings, and the ways of winding round them could not be kept apart, so the "
    "heaviest may have been missed. Allow more samples, or set to 0 the entries that do not matter"
)


def rings_in(target: Target, deep: int = SLICE) -> Rings | None:
    problem = target.problem
    q = scaled(problem)[0].data[: len(problem)] if problem.has_border else target.scaling.q
    return rings_of(problem, q, deep)


def ring_sweep(target: Target, rings: Rings, most_width: float = math.inf) -> Sweep | None:
    """None if the sectors cannot be kept apart, in populations of that width and in fair time."""
    if not rings.are_apart:
        return None
    problem, windings = target.problem, math.prod(rings.sectors)
    route, (q, log_factor) = route_of(problem, rings.order), scaled(problem)
    plain = sweep_along((NAME, *problem.identity), route, q, q.data, log_factor + target.log_factor)
    digits = [cut[route.entry] for cut in rings.cuts] or [0 * route.entry]
    winding = np.ravel_multi_index(digits, rings.sectors or 1)
    counts = 1 + problem.has_border * (int(route.open_columns.max()) + 1)
    even = np.full(windings * counts, 1 / windings)
    sectors = Sectors(winding, windings, windings * problem.has_border, even)
    sweep, width = replace(plain, sectors=sectors), LEAST_STATES * len(even)
    if width > min(most_width, MOST_POPULATION_SECONDS / sweep.seconds_each):
        return None
    logs = sweep.by_sector(max(width, TRIAL_WIDTH), np.random.default_rng(0))[:windings]
    if logs.max() == -math.inf:
        return None
    # Square roots forgive the errors of so short a trial; rounding, those of another machine.
    share = EVEN_SHARE * even + (1 - EVEN_SHARE) * np.tile(softmax(logs / 2).round(2), counts)
    return replace(sweep, sectors=sectors._replace(share=share), width=max(width, LEAST_WIDTH))


def trial(target: Target, rings: Rings, samples: int | None) -> Trial | None:
    if not (sweep := ring_sweep(target, rings, (samples or math.inf) / FEWEST_POPULATIONS)):
        return None
    tried = trial_at(sweep, sweep.width, math.inf)
    return tried if tried.cv2 < math.inf else None


def sector_logs(target: Target, rings: Rings) -> Array | None:
    """For a check on other samplers: each winding's log weight, in a few populations."""
    if not (sweep := ring_sweep(target, rings)):
        return None
    rng = np.random.default_rng(1)
    logs = [sweep.by_sector(max(sweep.width, TRIAL_WIDTH), rng) for _ in range(CHECK_POPULATIONS)]
    return np.array(logs)[:, : math.prod(rings.sectors)]
