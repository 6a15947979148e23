"""How long a run at the paper's own sample counts will take, from a moment of each job."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

from sislib import cards, latin
from sislib.results.intervals import ReliabilityWarning
from sislib.running.chunks import available_cores

from .sources import paper_samples
from .stored.latin_squares import RTOL_BY_ORDER
from .timing import seconds_each

OTHER_SECONDS = 25  # for each chapter: its start, its figures and its smaller experiments

Job = tuple[Callable[..., Any], int]  # a function of the sample count, and that count


def describe(plan: dict[str, dict[str, Any]]) -> str:
    cores = available_cores()
    seconds = sum(
        OTHER_SECONDS + sum(_seconds(*job) for job in _long_jobs(name, settings)) / cores
        for name, settings in plan.items()
    )
    duration = f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{seconds / 60:.0f} minutes"
    return (
        f"Estimated time: about {duration} on this machine's {cores} cores, less what is already "
        "saved. Ctrl-C is safe: the same command resumes."
    )


def _long_jobs(name: str, p: dict[str, Any]) -> Iterator[Job]:
    def squares(n: int, rows: int | None = None, method: str = "paper") -> Callable[..., Any]:
        return lambda size, **run: latin.estimate_count(n, rows, samples=size, method=method, **run)

    def parities(n: int, method: str) -> Callable[..., Any]:
        return lambda size, **run: latin.odd_row_distribution(n, samples=size, method=method, **run)

    if name == "latin_counts":
        for n in p["orders"]:
            yield squares(n), paper_samples(n, p["samples"], p["large_samples"])
    elif name == "latin_asymptotics":
        for n in (n for n in p["widths"] if n > p["rows"]):
            yield squares(n, p["rows"]), p["samples"]
            yield squares(n, p["rows"], "auto"), p["particles"]
        yield from ((squares(n, method="auto"), p["check_particles"]) for n in RTOL_BY_ORDER)
        for n, share in product(p["factor_widths"], p["factor_shares"]):
            yield squares(n, max(round(n * share), 1), "auto"), p["factor_particles"]
    elif name == "latin_parity":
        for n in p["orders"]:
            yield from [(parities(n, "paper"), p["samples"]), (parities(n, "auto"), p["particles"])]
    elif name == "card_scores":
        compare = partial(cards.compare, strategy="authors", reduce_variance=True)
        for d in p["values"]:
            yield partial(compare, [p["copies"]] * d, samples=p["Bs"]), p["games"]
        for strategy in "sis", "sis-shortlist", "authors-all", "authors":
            deck = [p["copies"]] * p["lag_values"]
            yield partial(compare, deck, samples=p["lag_Bs"], strategy=strategy), p["lag_games"]
    elif name == "card_growth":
        play = partial(cards.simulate, samples=p["samples"], reduce_variance=True)
        for d in p["sis_sizes"]:
            yield partial(play, [d] * d, strategy="authors"), p["sis_games"]
        # Past d = 100 the chapter plays fewer games, in about the same time.
        yield from ((partial(play, [min(d, 100)] * min(d, 100)), p["games"]) for d in p["sizes"])


def _seconds(job: Callable[..., Any], samples: int) -> float:
    with warnings.catch_warnings(action="ignore", category=ReliabilityWarning):
        return samples * seconds_each(partial(job, workers=1))
