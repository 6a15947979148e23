"""Measure Algorithm 1's variance and divergence on dense graphs, and score their forecasts.

``python -m tests.forecast_trials`` fits the forecast's constant on four families of graphs, and
scores it on six others. Sampling with Algorithm 1 itself would miss the rare weights that make up
its variance. So we draw nearly uniform matchings, and find the weight that it would give each.
"""

import argparse
import json
import math
from pathlib import Path

import numba
import numpy as np
from scipy.optimize import minimize_scalar

import sislib
from sislib.theory import forecasts

ORDERS, LAMBDAS, SAMPLES = (20, 45, 100, 220, 500), (0.005, 0.05, 0.15, 0.35), 10_000


def thinned(score, zeros):
    """Remove edges, highest score first, while both ends have fewer than their allowed zeros."""
    n = len(score)
    A, room = np.ones((n, n), int), np.broadcast_to(zeros, (2, n)).copy()
    for cell in np.argsort(-score, axis=None, kind="stable"):
        i, j = divmod(cell, n)
        if score[i, j] > -np.inf and room[0, i] and room[1, j]:
            A[i, j], room[0, i], room[1, j] = 0, room[0, i] - 1, room[1, j] - 1
    return A


def graph(family, n, lam, rng):
    zeros = n - math.floor((0.5 + lam) * n + 1e-9) - 1
    (i, j), noise = np.indices((n, n)), rng.random((n, n))
    people, cars = rng.random((2, n, 2))
    wanted = {
        "random": True,
        "one block": (i < zeros) & (j < zeros),
        "band": (j - i) % n < zeros,
        "triangle": i + j < zeros,
        "many blocks": i // zeros == j // zeros,
        "three rows and columns": (i < 3) | (j < 3),
        "two clusters": (i < n / 2) != (j < n / 2),
        "oblong block": (i < zeros) & (j < zeros / 3),
    }
    if family == "nearest pairs":
        return thinned(np.linalg.norm(people[:, None] - cars, axis=2), zeros)
    if family == "uneven degrees":
        return thinned(noise, rng.integers(0, zeros + 1, (2, n)))
    return thinned(np.where(wanted[family], noise, -np.inf), zeros)


FITTED = "random", "one block", "band", "triangle"
SCORED = "many blocks", "three rows and columns", "two clusters", "oblong block"
SCORED += "nearest pairs", "uneven degrees"


@numba.njit
def log_weight(Q, matching, order):
    """Of this matching under Algorithm 1. A later row's column is extendable if it can give way."""
    total, waiting, reached = 0.0, np.empty_like(order), np.empty_like(order)
    for step, row in enumerate(order):
        left, found, done, mass = len(order) - step - 1, 1, 0, Q[row, matching[row]]
        waiting[:left], reached[0] = order[step + 1 :], row
        while done < found and left:
            column, done, still = matching[reached[done]], done + 1, 0
            for other in waiting[:left]:
                if Q[other, column] > 0:
                    reached[found], found, mass = other, found + 1, mass + Q[row, matching[other]]
                else:
                    waiting[still], still = other, still + 1
            left = still
        total += math.log(mass / Q[row, matching[row]])
    return total


def measure(A, samples, rng):
    """KL and cv², each with its standard error."""
    Q, sample = sislib.doubly_stochastic(A), sislib.sample_matchings(A, samples, rng=rng)
    logs = np.array([log_weight(Q, M, rng.permutation(len(A))) for M in sample.matchings])
    log_rho, share = logs - sample.estimate.log_value, sample.weights
    # The sampler's mean of ρ is 1, so a uniform matching's mean of 1/ρ is. That sets the count.
    # Where ρ stays near 1 this removes nearly all the noise; elsewhere 1/ρ is too uneven to use.
    if log_rho.std() < 0.7:
        log_rho += math.log(share @ np.exp(-log_rho))
        terms = log_rho + np.expm1(-log_rho), 2 * np.cosh(log_rho) - 2
    else:
        terms = log_rho, np.expm1(log_rho)
    return [(share @ x, math.hypot(*(share * (x - share @ x)))) for x in terms]


def trials(seed):
    for number, family in enumerate(FITTED + SCORED):
        for n in ORDERS:
            for lam in LAMBDAS:
                rng = np.random.default_rng([seed, number, n, round(1000 * lam)])
                A = graph(family, n, lam, rng)
                KL, cv2 = measure(A, SAMPLES, rng)
                modes = forecasts.squared_singular_values(A).tolist()
                yield {"family": family, "n": n, "lam": lam, "modes": modes, "KL": KL, "cv2": cv2}


def ratios(found, formula, name, shift):
    """Forecast over measurement."""
    forecast = [formula(np.array(x["modes"]), math.log(x["n"]) + shift) for x in found]
    return np.divide(forecast, [x[name][0] for x in found])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="save the measurements here, or read them")
    options = parser.parse_args()
    is_kept = options.keep and options.keep.exists()
    found = json.loads(options.keep.read_text()) if is_kept else list(trials(options.seed))
    if options.keep:
        options.keep.write_text(json.dumps(found))
    fitted, scored = ([x for x in found if x["family"] in group] for group in (FITTED, SCORED))

    def misfit(shift):
        return np.square(np.log(ratios(fitted, forecasts.cv2_after, "cv2", shift))).sum()

    best = minimize_scalar(misfit, bounds=(-2, 2), method="bounded").x
    print(f"The best constant is {best:.2f}; the library has {forecasts.TIME_SHIFT}.")
    print(f"The largest D is {max(sum(x['modes']) for x in found):.3f}.")
    shares = []
    for name, formula in ("cv2", forecasts.cv2_after), ("KL", forecasts.divergence_after):
        for title, group in ("fitted", fitted), ("scored", scored):
            ratio = ratios(group, formula, name, forecasts.TIME_SHIFT)
            close = (abs(np.log2(ratio)) <= 1).sum()
            shares.append(close / len(group))
            print(
                f"{name}, {title} families: {close} of {len(group)} within a factor of 2. Forecast "
                f"over measurement runs from {ratio.min():.2f} to {ratio.max():.2f}."
            )
    errors = [x["cv2"][1] / x["cv2"][0] for x in found]
    print(
        f"Relative standard errors of cv²: median {np.median(errors):.1%}, most {max(errors):.0%}."
    )
    return int(min(shares) < 0.9)


if __name__ == "__main__":
    raise SystemExit(main())
