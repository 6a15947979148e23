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
from sislib.running.chunks import Runner
from sislib.running.stopping import Goal, estimate
from sislib.samplers import averaging, branching, contraction, sweep, unmatched
from sislib.samplers.cavity import cavity
from sislib.samplers.choice import Sampling
from sislib.samplers.target import Target

from .measure import report
from .peers import Peers

RTOL = 0.01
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
    for sides in (6, 6, 4), (6, 6, 6), (2,) * 8:
        yield f"box {sides}", (families.dimers(*sides),)
    yield "torus (14, 14)", (families.dimers(14, 14, periodic=True),)
    gaps = abs(np.subtract.outer(range(120), range(120)))
    yield "band of width 31, order 120", (gaps <= 15,)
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


def samplers(target: Target) -> dict[str, Callable[[Target], Any]]:
    def square(build: Any) -> Callable[[Target], Any]:
        return lambda target: build(target.graph.matrix, target.scaling)

    def swept(*matrix: Any) -> Any:
        return sweep.trial_at(sweep.plan_sweep(*matrix), sweep.TRIAL_WIDTH, cap[0]).sampler

    def swept_as_it_is(target: Target) -> Any:
        return unmatched.sweep_trial(
            unmatched.optional_sweep(target.problem, (), 0), cap[0]
        ).sampler

    found = {
        "branching": square(branching.branching),
        "contraction": square(contraction.contraction),
    }
    if target.square.rows > averaging.LAST_MINOR_ORDER:
        found["averaging"] = square(averaging.averaging)
    if len(target.square) < 20_000:  # on more entries, even its trial takes longer than any rival
        found["sweep"] = square(swept)
    if target.problem.has_border:
        found["cavity"] = lambda target: cavity(target.problem, (), 0)
        found["open sweep"] = swept_as_it_is
    return found


cap = [math.inf]


def target_of(case: Case) -> Target:
    problem = pruned(bordered(*case))
    assert problem is not None
    return Target(problem)


def by_auto(case: Case) -> tuple[str, float]:
    started = time.process_time()
    plan = Sampling(target_of(case), "auto", Goal(rtol=RTOL))
    trials = time.process_time() - started
    count = plan.run(Runner(0, 1, None, False, False))
    name = str(plan.sampler.identity[0])[:-2].replace("optional", "open")
    print("      trials", round(trials, 2), count)
    return name, time.process_time() - started


def by_itself(case: Case, build: Callable[[Target], Any], most_seconds: float) -> float:
    """A run that is cut short is extrapolated. One that is not reliable never gets there."""
    started = time.process_time()
    sampler, goal = build(target_of(case)), Goal(rtol=RTOL)
    goal.fewest, goal.max_samples = sampler.fewest, max(int(most_seconds / sampler.seconds_each), 4)
    if goal.fewest > 2 * goal.max_samples:
        return math.inf
    prepared = time.process_time()
    runner = Runner(0, 1, None, False, False)
    count = estimate(sampler, goal, runner, "auto", draws_each=sampler.draws_each)
    further = max((count.half_width() / RTOL) ** 2, goal.fewest / count.samples, 1)
    seconds = prepared - started + (time.process_time() - prepared) * further
    print(
        f"      {sampler.identity[0]:16} setup {prepared - started:.2f} real/nominal {(time.process_time() - prepared) / count.samples / sampler.seconds_each:.2f} cv2 {count.samples * count.relative_error**2:.3g} N {count.samples} each {sampler.seconds_each:.2g} rel {count.reliable} t {seconds:.2f} w {getattr(sampler, 'width', '')}"
    )
    return seconds if count.reliable else math.inf


def run(_: Peers) -> None:
    small = scan(np.random.default_rng(0), 50, 60, 10)
    cap[0] = 10
    for build in samplers(target_of(small)).values():
        by_itself(small, build, 0.5)  # compiles
    ratios, wins = [], {}
    for name, case in problems():
        chosen, seconds = by_auto(case)
        times: dict[str, float] = {}
        for sampler, build in sorted(
            samplers(target_of(case)).items(), key=lambda s: s[0] != chosen
        ):
            cap[0] = 2 * min([seconds, *times.values()])
            times[sampler] = by_itself(case, build, max(min(cap[0], 3), 0.3))
        best, second = sorted(times, key=times.__getitem__)[:2]
        ratios.append(seconds / min(times[best], seconds))
        wins[best] = max(wins.get(best, 0), times[second] / times[best])
        report(
            name, f"{chosen}, {seconds:.2f} s; best {best}, {times[best]:.2f} s; {ratios[-1]:.2f}"
        )
    close = sum(ratio <= 1.5 for ratio in ratios)
    report(
        "auto within 1.5 times the best", f"{close} of {len(ratios)}; at worst {max(ratios):.2f}"
    )
    for sampler, lead in wins.items():
        report(f"the largest lead of {sampler}", f"{lead:.1f} times")
