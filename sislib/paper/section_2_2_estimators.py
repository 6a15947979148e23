"""Section 2.2: the estimators, from the weights that Algorithm 1 gives its samples.

The paper writes X_i for the probability of sample i, so that its weight is 1 / X_i. Weights soon
outgrow a float, so they come as natural logarithms.
"""

import math
from typing import Any

import numpy as np

from ..base.compiled import Array


def log_I_N(log_weights: Array) -> float:
    """Equation 2: the log of the mean weight I_N, which estimates the number of matchings."""
    return log_mean_and_scatter(log_weights)[0]


def relative_variance(log_weights: Array) -> float:
    """Equation 3, over the square of the count: var(I_N) / I², estimated from the sample."""
    N = len(log_weights)
    return log_mean_and_scatter(log_weights)[1] / (N * (N - 1)) if N > 1 else math.inf


def J_N(values: Array, log_weights: Array) -> Any:
    """Section 3.1: the weighted mean of ``values[i]`` = f(M_i), which estimates the mean of f."""
    return np.average(values, axis=0, weights=np.exp(log_weights - log_weights.max()))


def log_mean_and_scatter(log_weights: Array) -> tuple[float, float]:
    """The log of I_N, and the sum of (weight / I_N - 1)²."""
    top = log_weights.max()
    if top == -math.inf:
        return -math.inf, 0.0
    weights = np.exp(log_weights - top)
    mean = weights.mean()
    return float(top + math.log(mean)), float(np.square(weights / mean - 1).sum())
