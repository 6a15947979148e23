"""Steps of the choice of a sampler, from before it had one rule."""

from ..samplers import sweep, unmatched
from ..samplers.sampler import Trial, quickest
from ..samplers.target import Target


def may_beat(seconds: float) -> bool:
    return seconds >= sweep.SHORTEST_RUN_SECONDS


def best_trial(target: Target) -> Trial:
    return quickest(unmatched.options(target))
