"""Print the table of book/reliability.md: how often intervals hold answers known by other means."""

import argparse
import time
import warnings
from collections import Counter
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import product
from unittest import mock

from scipy import sparse

import sislib
from sislib import permanent
from sislib.exact.method import Question, Request
from sislib.exact.methods import Split, split
from sislib.expectations import source, statistic
from sislib.graphs.reduction import with_a_matching
from sislib.samplers import choice
from sislib.samplers.target import Target

from . import hard_families as matrices
from . import rings
from .expectations import hard_functions as functions
from .helpers import covers

STEPS_THAT_IGNORE_THE_SEED = [
    (permanent, "split"),
    (Target, "rest_of"),
    (Target, "without_thin_stretches"),
    (choice, "choose"),
    (Split, "finished"),
    (statistic, "split"),
    (source, "plan_chain"),
    (source, "trial_run"),
]


@contextmanager
def planned_only_once():
    """For many runs on one matrix."""

    def once(function):
        results = []

        def remembered(*arguments, **options):
            if not results:
                results.append(function(*arguments, **options))
            return results[0]

        return remembered

    with ExitStack() as stack:
        for owner, step in STEPS_THAT_IGNORE_THE_SEED:
            stack.enter_context(mock.patch.object(owner, step, once(getattr(owner, step))))
        yield


def counts(case, runs, max_samples=4000, **options):
    """Each run's result, and whether its interval holds the answer."""
    A, log_exact = case
    options |= {"rtol": 0.05, "max_samples": max_samples, "workers": 1}
    for seed in range(runs):
        count = sislib.estimate_permanent(A, rng=[seed, A.shape[0]], **options)
        low, high = count.log_interval()
        yield count, low <= log_exact <= high


def counts_of_a_narrow_graph(case, runs):
    """It is computed for the answer, and then sampled with the exact methods off."""
    A, unmatched = case
    exact = split(with_a_matching(A, unmatched, unmatched), Request(Question.LOG_TOTAL, seconds=60))
    assert exact.is_exact
    options = {"unmatched_rows": unmatched, "unmatched_columns": unmatched}
    with mock.patch("sislib.exact.methods.computed", return_value=None):
        yield from counts((A, exact.log_computed), runs, 200_000, **options)


def short_runs(method, samples, A, runs):
    exact = sislib.exact_permanent(A)
    for seed in range(runs):
        count = sislib.estimate_permanent(A, method=method, samples=samples, rng=seed, workers=1)
        yield count, covers(count, exact)


def short_means(method, A, runs):
    """The weighted mean of the number of rows that take their likeliest column."""
    chances = sparse.csr_array(sislib.edge_marginals(A, exact=True).mean).toarray()
    likeliest, exact = chances.argmax(axis=1), chances.max(axis=1).sum()
    for seed in range(runs):
        sample = sislib.sample_matchings(A, 1000, method=method, rng=seed, workers=1)
        mean = sample.expectation(lambda M: (likeliest == M).sum(axis=1), vectorized=True)
        yield mean, functions.covered(mean, exact)


def means(case, runs):
    A, f, exact, options = case
    for seed in range(runs):
        mean = sislib.estimate_expectation(A, f, rng=seed, workers=1, **options)
        yield mean, functions.covered(mean, exact)


def winding(*ring):
    options = {"vectorized": True, "bounds": (-ring[1], ring[1]), "samples": 1024}
    return *matrices.mean_winding(*ring), options


def among(cases, word):
    return {name: case for name, case in cases.items() if word in name}


def cases_of(make, arguments):
    return {each: partial(make, each) for each in arguments}


UNEVEN = cases_of(lambda name: matrices.nine_uneven()[name], matrices.nine_uneven())
RANDOM_RINGS = cases_of(lambda seed: rings.case(*rings.random_ring(seed)), range(1000, 1100))
# Each has a kind of run, its cases, and the seeds for a case.
TABLE = {
    "Counts: ordinary matrices": (counts, matrices.ORDINARY, 30),
    "Counts: near-ties": (counts, matrices.NEAR_TIES, 30),
    "Counts: wild weights": (counts, matrices.WILD, 30),
    "Counts: thin rings": (counts, matrices.RINGS, 30),
    "Counts: thin rings with faint chords": (counts, matrices.RINGS_WITH_CHORDS, 5),
    "Counts: random rings of layers": (partial(counts, max_samples=None), RANDOM_RINGS, 1),
    **{
        f"Counts: {shape}": (counts_of_a_narrow_graph, cases_of(make, range(6)), 2)
        for shape, make in rings.NARROW_SHAPES.items()
    },
    **{
        f"Counts: uneven, `{method}`, {samples:,} samples": (
            partial(short_runs, method, samples),
            UNEVEN,
            300,
        )
        for method, samples in product(("paper", "uniform"), (1000, 8000))
    },
    **{
        f"Weighted means: uneven, `{method}`": (partial(short_means, method), UNEVEN, 50)
        for method in ("auto", "paper", "uniform")
    },
    "Means: winding on rings of layers": (
        means,
        cases_of(lambda ring: winding(*ring), matrices.LAYERS),
        10,
    ),
    "Means: ordinary functions": (means, functions.ORDINARY, 30),
    "Means: awkward functions, with bounds": (means, functions.BOUNDED, 30),
    "Means: rare events, without bounds": (means, among(functions.AWKWARD, "prize"), 30),
    "Means: heavy tails, without bounds": (
        means,
        among(functions.AWKWARD, "**") | among(functions.AWKWARD, "product"),
        30,
    ),
}


def outcomes(kind, case, runs):
    seen, start = Counter(cases=1), time.process_time()
    with planned_only_once():
        for result, holds in kind(case, runs):
            if result.exact:  # every seed would give the same
                return seen + Counter(exact=1, wrong=not holds)
            seen.update(runs=1, reliable=result.reliable, covered=result.reliable * holds)
    return seen + Counter(seconds=time.process_time() - start)


def row(name, seen):
    share = f"{seen['covered'] / seen['reliable']:.1%}" if seen["reliable"] else "—"
    cells = name, *(seen[key] for key in ("cases", "exact", "wrong", "runs", "reliable")), share
    return f"| {' | '.join(map(str, cells))} |  {seen['seconds']:.1f} s"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, help="seeds for a case, in place of the table's")
    parser.add_argument("--cases", action="store_true", help="print a row for each case too")
    parser.add_argument("--only", default="", help="only the rows with this in their names")
    options = parser.parse_args()
    warnings.simplefilter("ignore", sislib.ReliabilityWarning)
    for family, (kind, cases, runs) in among(TABLE, options.only).items():
        total = Counter()
        for name, case in cases.items():
            total += (seen := outcomes(kind, case(), options.runs or runs))
            if options.cases:
                print(row(f"... {name}", seen), flush=True)
        print(row(family, total), flush=True)
