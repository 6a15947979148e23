"""Every edge's chance to ±0.01, and exact chances beside pyehm's EHM2."""

import json
import subprocess
import time
import tracemalloc
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from sislib import Marginals, edge_marginals, families, random_matchings
from sislib.exact.frontier import plan_route
from sislib.graphs.matrices import edge_rows

from .measure import report, timed
from .peers import Peers

NOISE, DETECTED = 0.5, 0.9
PEER_SECONDS = 25
EHM2 = """
import json, sys, time, numpy
from pyehm.core import EHM2
likelihood = numpy.array(json.load(sys.stdin))
started = time.process_time()
chances = EHM2().run((likelihood > 0).astype("int32"), likelihood)
print(json.dumps([chances.tolist(), time.process_time() - started]))
"""


def tracks(n: int, *, clutter: bool = False, gate: float = 5, seed: int = 0) -> dict[str, Any]:
    """One track to a unit of area. Clutter misses a tenth of them, and adds n / 5 detections."""
    rng = np.random.default_rng(seed)
    places = rng.random((n, 2)) * n**0.5
    seen = places + rng.normal(0, NOISE, (n, 2))
    if clutter:
        seen = np.vstack([seen[rng.random(n) < DETECTED], rng.random((n // 5, 2)) * n**0.5])
    near = KDTree(places).sparse_distance_matrix(
        KDTree(seen), gate * NOISE, output_type="coo_matrix"
    )
    A = sparse.csr_array(near)
    A.data = np.exp(-((A.data / NOISE) ** 2) / 2) / (2 * np.pi * NOISE**2)
    if not clutter:
        return {"A": A}
    return {"A": DETECTED * A, "unmatched_rows": 1 - DETECTED, "unmatched_columns": 1 / 5}


def sampled() -> None:
    cases = {
        "four permutations, order 1,000": {"A": families.permutations(1000, 4, rng=0)},
        "30 × 30 dominoes": {"A": families.dimers(30, 30)},
        "8 × 8 × 8 box": {"A": families.dimers(8, 8, 8)},
        "dense, order 500": {"A": np.random.default_rng(0).random((500, 500))},
        "Aztec diamond, order 24": {"A": families.aztec_diamond(24)},
        "1,000 tracks": tracks(1000),
        "1,000 tracks, missed and false detections": tracks(1000, clutter=True),
    }
    for name, case in cases.items():
        started = time.process_time()
        chances, seconds = timed(edge_marginals, **case, rng=1)
        cost = f"{seconds:.1f} s ({time.process_time() - started:.1f} CPU s)"
        flag = ", exact" if chances.exact else "" if chances.reliable else ", NOT RELIABLE"
        report(name, f"{cost}; ±{chances.half_width().max():.4f}{flag}")


def memory() -> None:
    peaks = []
    for n in 1000, 10_000:
        case = tracks(n, clutter=True)
        tracemalloc.start()
        edge_marginals(**case, max_samples=3200, rng=1)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    report("peak memory, 1,000 and 10,000 tracks", f"{peaks[0]:.0f} MB and {peaks[1]:.0f} MB")


def exact(peers: Peers) -> None:
    for seed in range(3):
        case = tracks(30, clutter=True, gate=3.1, seed=seed)
        runs = [timed(edge_marginals, **case, exact=True) for _ in range(3)]
        chances, seconds = min(runs, key=lambda run: run[1])
        beside = _beside_ehm2(peers, case, chances, seconds) if peers.python else ""
        report(f"exact, 30 tracks of {case['A'].nnz / 30:.1f} choices", f"{seconds:.3f} s{beside}")


def _beside_ehm2(peers: Peers, case: dict[str, Any], chances: Marginals, seconds: float) -> str:
    """EHM2's time depends greatly on the order of the tracks, so it is given our own."""
    rows = edge_rows(case["A"])[plan_route(case["A"]).entry].tolist()
    order = list(dict.fromkeys([*rows, *range(case["A"].shape[0])]))  # some may have no entries
    missed = np.full(len(order), case["unmatched_rows"])
    table = np.c_[missed, case["A"].toarray() / case["unmatched_columns"]][order]
    options: Any = {"input": json.dumps(table.tolist()), "capture_output": True, "text": True}
    try:
        output = subprocess.run([peers.python, "-c", EHM2], timeout=PEER_SECONDS, **options)
    except subprocess.TimeoutExpired:
        return f"; EHM2 gave no answer in {PEER_SECONDS} s"
    if output.returncode:
        return f"; EHM2 did not run: {output.stderr.strip()[-80:]}"
    theirs, their_seconds = json.loads(output.stdout)
    gap = abs(np.c_[chances.unmatched_rows.mean, np.asarray(chances)][order] - theirs).max()
    ratio = their_seconds / seconds
    return f"; EHM2 {their_seconds:.2f} s; ratio {ratio:.0f}; they differ by {gap:.0e}"


def draws() -> None:
    cases = {
        "12 × 12 dominoes": (families.dimers(12, 12), 100_000),
        "derangements of 100": (families.derangements(100), 10_000),
        "Aztec diamond, order 24": (families.aztec_diamond(24), 20),
    }
    for name, (A, size) in cases.items():
        random_matchings(A, rng=1)
        drawn, seconds = timed(random_matchings, A, size, rng=1)
        report(f"{size:,} draws, {name}", f"{seconds:.1f} s; {drawn.method}")


def run(peers: Peers) -> None:
    for small in np.ones((12, 12)), families.dimers(4, 4), np.ones((60, 60)):  # compiles
        edge_marginals(small, atol=0.1)
    sampled()
    memory()
    exact(peers)
    draws()
