import math
import subprocess
import sys
from statistics import geometric_mean
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from sislib import edge_marginals, estimate_permanent, exact_permanent, families

from .measure import cost, rate, report, report_rates, timed
from .peers import Peers

ONE_RUN = """
import resource, time, numpy, sislib
rng = numpy.random.default_rng(0)
A = %s
started = time.perf_counter()
estimate = sislib.estimate_permanent(A, rtol=%s, rng=0)
seconds, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(f"{seconds:.1f} s, {peak / 1e6:.2f} GB; {estimate}")
"""
DENSE_MATRICES = {
    "density 0.75": "rng.random((2000, 2000)) < 0.75",
    "density 0.5": "rng.random((2000, 2000)) < 0.5",
    "uniform weights": "rng.random((2000, 2000))",
    "exponential weights": "rng.exponential(size=(2000, 2000))",
}
NOT_DENSE = {
    "4 permutations, order 1,000": ("sislib.families.permutations(1000, 4, rng=rng)", 0.01),
    "mean degree 8, order 1,000": ("numpy.eye(1000) + rng.random((1000, 1000)) > 0.993", 0.01),
    "mean degree 20, order 1,000": ("numpy.eye(1000) + rng.random((1000, 1000)) > 0.981", 0.01),
    "4 permutations, order 10,000": ("sislib.families.permutations(10_000, 4, rng=rng)", 0.05),
    "8 x 8 x 8 box": ("sislib.families.dimers(8, 8, 8)", 0.01),
    "density 0.2, order 2,000": ("rng.random((2000, 2000)) < 0.2", 0.001),
}


def in_a_new_process(matrix: str, rtol: float) -> str:
    """So that its peak memory shows."""
    command = [sys.executable, "-c", ONE_RUN % (matrix, rtol)]
    return subprocess.check_output(command, text=True).strip()


def random_graph(n: int) -> Any:
    return (np.random.default_rng(n).random((n, n)) < 0.75).astype(int)


def sampling_rate(A: Any, samples: int, workers: int = 1) -> float:
    def job(size: int) -> None:
        estimate_permanent(A, samples=size, method="paper", workers=workers, rng=0)

    return rate(job, samples)


def cost_ratio(A: Any, samples: int) -> float:
    """The paper's cost over ours; infinite if ours is exact."""
    paper, auto = (
        cost(*timed(estimate_permanent, A, samples=samples, method=method, workers=1, rng=0))
        for method in ("paper", "auto")
    )
    return paper / auto if auto > 1e-20 else math.inf


def dense(peers: Peers) -> None:
    for n, ours, theirs in (20, 500_000, 10_000), (100, 50_000, 200):
        A = random_graph(n)
        rates = sampling_rate(A, ours), peers.authors_permanent_rate(A, theirs)
        report_rates(f"paper, density 0.75, order {n}", *rates)
    estimate_permanent(A)  # compiles
    report("paper's cost over auto's, order 100", f"{cost_ratio(A, 100_000):,.0f}")
    one, two = (sampling_rate(A, 200_000, workers) for workers in (1, 2))
    report("two workers over one", f"{two / one:.2f}")
    for n in 50, 100:
        seconds = min(
            timed(estimate_permanent, random_graph(n), workers=1, rng=0)[1] for _ in range(3)
        )
        report(f"auto to ±1%, order {n}, one core", f"{seconds:.3f} s")


def proven(peers: Peers) -> None:
    rng = np.random.default_rng(0)
    matrices = {
        "density 0.75, order 50": random_graph(50),
        "density 0.75, order 100": random_graph(100),
        "density 0.5, order 60": rng.random((60, 60)) < 0.5,
        "uniform entries, order 100": rng.random((100, 100)),
    }
    estimate_permanent(random_graph(40), proven=True)  # compiles
    for name, A in matrices.items():
        estimate, seconds = timed(estimate_permanent, A, proven=True, workers=1, rng=0)
        result = f"{seconds:.3f} s, log {estimate.log_value:.3f}"
        if peer := peers.deepnis_estimate(A):
            result += f"; DeepNIS {peer[1]:.1f} s, log {peer[0]:.3f}; ratio {peer[1] / seconds:.0f}"
        report(f"proven ±1%, {name}", result)


def random_sparse(_: Peers) -> None:
    estimate_permanent(families.permutations(100, 4, rng=0))  # compiles
    estimate_permanent(np.random.default_rng(0).random((600, 600)) < 0.15, samples=100)
    for name, (matrix, rtol) in NOT_DENSE.items():
        report(f"{name} to ±{rtol:.1%}", in_a_new_process(matrix, rtol))
    options: Any = {"unmatched_rows": 1, "unmatched_columns": 1, "rng": 0}
    A = families.permutations(1000, 4, rng=0)
    estimate_permanent(A, **options)  # compiles; a smaller graph would try other samplers
    estimate, seconds = timed(estimate_permanent, A, **options)
    report("all matchings of 4 permutations, order 1,000", f"{seconds:.1f} s; {estimate}")


def sparse(peers: Peers) -> None:
    estimate_permanent(families.dimers(20, 20), samples=1000)  # compiles
    suite = {"10 x 10 dominoes": families.dimers(10, 10), "Fibonacci 60": families.fibonacci(60)}
    ratios = []
    for name, A in (peers.patterns() | suite).items():
        ratio = cost_ratio(A, 300_000)
        paper, auto = (
            timed(estimate_permanent, A, method=method, workers=1, rng=0)[1]
            for method in ("paper", "auto")
        )
        ratios.append(paper / auto)
        gain = f"cost ratio {ratio:,.0f}" if ratio < math.inf else "auto is exact"
        report(name, f"{gain}; to ±1%: paper {paper:.2f} s, auto {auto:.3f} s")
    report("geometric mean of the time ratios to ±1%", f"{geometric_mean(ratios):,.0f}")


def large(_: Peers) -> None:
    estimate_permanent(families.dimers(20, 20), samples=1000)  # compiles
    for sides in (6, 6, 5), (20, 20):
        estimate, seconds = timed(estimate_permanent, families.dimers(*sides), rng=0)
        report(f"dimers in {sides} to ±1%", f"{seconds:.1f} s; {estimate}")
    estimate_permanent(random_graph(50))  # compiles
    for name, matrix in DENSE_MATRICES.items():
        report(f"order 2,000 to ±0.1%, {name}", in_a_new_process(matrix, 0.001))
    estimate, seconds = timed(estimate_permanent, families.fibonacci(10_000), rng=0)
    report("Fibonacci graph of order 10,000", f"{seconds:.2f} s; {estimate}")


def boards(_: Peers) -> None:
    """Each beside a bare determinant, whose signs come from the board's coordinates."""
    estimate_permanent(families.dimers(30, 30))  # compiles, and loads networkx
    for side in 40, 100, 200:
        A = families.dimers(side, side)
        count, seconds = timed(estimate_permanent, A)
        log_value, bare = timed(_bare_determinant, A, side)
        gap = abs(count.log_value - log_value)
        report(
            f"{side} x {side} dominoes",
            f"{seconds:.2f} s; {count}; bare {bare:.3f} s, {gap:.0e} away",
        )
    A = families.dimers(40, 40)
    report("40 x 40, as an integer", f"{timed(exact_permanent, A)[1]:.2f} s")
    report("40 x 40, every edge's chance", f"{timed(edge_marginals, A)[1]:.2f} s")


def _bare_determinant(A: Any, side: int) -> float:
    K = A.tocoo().astype(complex)
    K.data[K.row // (side // 2) != K.col // (side // 2)] = 1j  # the vertical dominoes
    return float(np.log(abs(splu(K.tocsc()).U.diagonal())).sum())


def exact(peers: Peers) -> None:
    exact_permanent(random_graph(20))  # compiles
    for name, A in peers.patterns().items():
        report(name, f"{timed(exact_permanent, A, workers=1)[1]:.3f} s")
    rng = np.random.default_rng(0)
    matrices = {
        "0 or 1": random_graph(28),
        "integers from -9 to 9": rng.integers(-9, 10, (28, 28)),
        "real": rng.normal(size=(28, 28)),
        "complex": rng.normal(size=(28, 28)) + 1j * rng.normal(size=(28, 28)),
    }
    for kind, A in matrices.items():
        exact_permanent(A[:22, :22])  # compiles
        value, seconds = timed(exact_permanent, A, workers=1)
        report(f"dense order 28, {kind}, one core", f"{seconds:.2f} s")
        for name, (size, theirs) in peers.exact_libraries(A).items():
            gap = abs(size / abs(value) - 1)
            report(
                f"  {name}", f"{theirs:.2f} s, differs by {gap:.0e}; ratio {theirs / seconds:.1f}"
            )
    report("dense order 30, all cores", f"{timed(exact_permanent, random_graph(30))[1]:.1f} s")
