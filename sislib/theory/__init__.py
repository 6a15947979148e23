"""The quantities in the paper's theorems and in our proof, to set beside experiments.

A sample's weight is 1/p, where p is the chance of the choices that made it, and ρ is its weight
over the count. KL, the divergence, is the mean of log ρ over a uniformly random matching.
"""

# ruff: noqa: F401

from .divergence import (
    MAX_WEIGHT_LAW_ORDER,
    WeightLaw,
    estimate_divergence,
    fibonacci_divergence,
    weight_law,
)
from .forecasts import forecast_divergence, forecast_samples
from .our_bounds import (
    any_graph_divergence_bound,
    dense_divergence_bound,
    explicit_divergence_bound,
    log_samples_for_divergence,
)
from .paper_bounds import (
    MAX_LOG_WEIGHT_BOUND_ORDER,
    exact_marginals,
    extreme_proposal,
    mean_log_weight_bound,
    printed_divergence_bound,
    printed_log_sufficient_samples,
)
from .permanent_bounds import log_bregman_bound, log_van_der_waerden_bound
from .proof_steps import proof_ladder
