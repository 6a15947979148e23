"""Does ``auto`` choose well? Every sampler runs on every problem, to ±1% on one core.

The exact methods are left out. Each time is CPU time, and includes preparing the matrix. Only
``auto`` pays for trials, but for the one by which a sweep finds its width.
"""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sislib import families
from sislib.graphs.bordered import bordered
from sislib.graphs.reduction import pruned
from sislib.running.runner import Runner
from sislib.running.stopping import Goal, estimate
from sislib.samplers import averaging, branching, contraction, sweep, unmatched
from sislib.samplers.cavity import cavity
from sislib.samplers.choice import Sampling
from sislib.samplers.target import Target

from .measure import report
from .peers import Peers

RTOL, LONGEST_RUN = 0.01, 3.0  # in nominal seconds
Case = tuple[Any, ...]  # a matrix, and perhaps the weights of unmatched rows and columns


def scan(rng: np.random.Generator, tracks: int, detections: int, side: float) -> Case:
    places = rng.random((detections, 2)) * side
    seen = np.vstack([places[:tracks] + rng.normal(size=(tracks, 2)), places[tracks:]])
    squares = np.square(places[:tracks, None] - seen).sum(axis=2)
    A = 0.9 * np.exp(-squares / 2) / (2 * np.pi) / ((detections - tracks) / side**2)
    return A * (A > 1e-4), 0.1, 1


def problems() -> Iterator[tuple[str, Case]]:
    rng = np.random.default_rng(0)
    for n, degree in [
        *((n, share * n) for n in (50, 150, 500) for share in (0.75, 0.3)),
        *((100, 10), (300, 8), (300, 20), (300, 40), (600, 30), (1000, 100)),
    ]:
        A = (rng.random((n, n)) < degree / n) | np.eye(n, dtype=bool)
        yield f"random, order {n}, degree {degree:g}", (A,)
    for n in 60, 250:
        yield f"uniform weights, order {n}", (rng.random((n, n)),)
        yield f"lognormal weights, order {n}", (np.exp(rng.normal(0, 2, (n, n))),)
    for n, count in (120, 4), (400, 3), (400, 5):
        yield f"{count} permutations, order {n}", (families.permutations(n, count, rng=rng),)
    for sides in (6, 6, 4), (8, 8, 8), (2,) * 8:
        yield f"box {sides}", (families.dimers(*sides),)
    for sides in (14, 14), (24, 24), (4, 4, 30):
        yield f"torus {sides}", (families.dimers(*sides, periodic=True),)
    gaps = abs(np.subtract.outer(range(120), range(120)))
    yield "band of width 31, order 120", (gaps <= 15,)
    gaps = abs(np.subtract.outer(range(600), range(600)))
    yield (
        "thinned band, order 600",
        (((gaps <= 14) & (rng.random(gaps.shape) < 0.3)) | (gaps == 0),),
    )
    places = rng.random((200, 2)) * 14
    squares = np.square(places[:, None] - places - rng.normal(0, 0.5, (200, 2))).sum(axis=2)
    yield "200 tracks, none missed", (np.exp(-2 * squares) * (squares < 7),)
    yield "two blocks, order 100", (families.block_model(100, 0.9, 0.05, rng=rng),)
    for n, noise in (60, 0.1), (150, 0.07):
        points = rng.random((2, n, 2))
        squares = np.square(points[0][:, None] - points[1]).sum(axis=2)
        yield f"Gaussian kernel, order {n}", (np.exp(-squares / (2 * noise**2)),)
    for shape in (80, 100, 16), (100, 120, 22), (40, 50, 8), (200, 240, 40), (60, 90, 6):
        yield "scan of {} by {}, side {}".format(*shape), scan(rng, *shape)
    for rows, columns, share in (40, 80, 0.8), (100, 130, 0.5), (30, 300, 0.3), (200, 220, 0.04):
        A = rng.random((rows, columns)) < share
        yield f"{rows} by {columns}, density {share}", (A, 0, 1)
    yield "all matchings of a 6 x 6 x 6 box", (families.dimers(6, 6, 6), 1, 1)
    yield "all matchings, order 80, dense", (rng.random((80, 80)), 1, 1)
    yield "nearly perfect, 4 permutations", (families.permutations(300, 4, rng=rng), 0.05, 0.05)


def samplers(target: Target, seconds_to_beat: float) -> dict[str, Callable[[Target], Any]]:
    """By name, how to make each one that can take this problem."""

    def square(build: Any) -> Callable[[Target], Any]:
        return lambda target: build(target.matrix, target.scaling)

    def swept(*matrix: Any) -> Any:
        return sweep.trial_at(sweep.plan_sweep(*matrix), sweep.TRIAL_WIDTH, seconds_to_beat).sampler

    def swept_as_it_is(target: Target) -> Any:
        plain = unmatched.optional_sweep(target.problem, (), 0)
        return unmatched.sweep_trial(plain, seconds_to_beat).sampler

    found = {
        "branching": square(branching.branching),
        "contraction": square(contraction.contraction),
    }
    if target.square.rows > averaging.LAST_MINOR_ORDER:
        found["averaging"] = square(averaging.averaging)
    if len(target.square) < 20_000:  # on more entries, its trial alone takes longer than any rival
        found["sweep"] = square(swept)
    if target.problem.has_border:
        found["cavity"] = lambda target: cavity(target.problem, (), 0)
        found["optional sweep"] = swept_as_it_is
    return found


def target_of(case: Case) -> Target:
    problem = pruned(bordered(*case))
    assert problem is not None
    return Target(problem)


def seconds_for(
    case: Case, build: Callable[[Target], Any], most_seconds: float
) -> tuple[Any, float]:
    """The sampler, and its time. A run that would pass ``most_seconds`` is extrapolated."""
    started = time.process_time()
    sampler, goal = build(target_of(case)), Goal(rtol=RTOL)
    goal.fewest, goal.max_samples = sampler.fewest, max(int(most_seconds / sampler.seconds_each), 4)
    prepared, runner = time.process_time(), Runner(0, 1, None, False, False)
    if goal.fewest > 4 * goal.max_samples:  # its shortest run is far too long to matter
        return sampler, goal.fewest * sampler.seconds_each
    count = estimate(sampler, goal, runner, "auto")
    further = max((count.half_width() / RTOL) ** 2, goal.fewest / count.samples, 1)
    return sampler, prepared - started + (time.process_time() - prepared) * further


def by_auto(target: Target) -> Any:
    return Sampling(target, "auto", Goal(rtol=RTOL)).sampler


def run(_: Peers) -> None:
    small = scan(np.random.default_rng(0), 50, 60, 10)
    for build in samplers(target_of(small), math.inf).values():
        seconds_for(small, build, 1)  # compiles
    ratios, leads = [], dict[str, float]()
    for name, case in problems():
        by_auto(target_of(case))  # so does this
        chosen, seconds = seconds_for(case, by_auto, LONGEST_RUN)
        rivals = samplers(target_of(case), 2 * seconds)
        most = min(max(1.5 * seconds, 0.2), LONGEST_RUN)
        times = {rival: seconds_for(case, build, most)[1] for rival, build in rivals.items()}
        best, second = sorted(times, key=times.__getitem__)[:2]
        ratios.append(seconds / times[best])
        leads[best] = max(leads.get(best, 0), times[second] / times[best])
        ours = f"{chosen.identity[0].rpartition(' ')[0]}, {seconds:.2f} s"
        report(name, f"{ours}; the best is {best}, {times[best]:.2f} s; ratio {ratios[-1]:.2f}")
    close = sum(ratio <= 1.5 for ratio in ratios)
    report("auto within 1.5 times the best", f"{close} of {len(ratios)}; worst {max(ratios):.2f}")
    for sampler, lead in leads.items():
        report(f"the largest lead of {sampler}", f"{lead:.1f} times")
