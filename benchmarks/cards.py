from functools import partial

from sislib.cards import exact_score, simulate

from .measure import rate, report, report_rates, timed
from .peers import Peers


def run(peers: Peers) -> None:
    play = partial(simulate, [4] * 13, workers=1, rng=0)
    authors = peers.authors_rate("card_guessing_greedy", "13 4 4000", 4000)
    report_rates("greedy games, 13 x 4", rate(play, 200_000), authors)
    authors = peers.authors_rate("card_guessing_SIS", "13 4 10 100", 10)
    ours = rate(partial(play, strategy="authors"), 3000)
    report_rates("the authors' player, B = 100, 13 x 4", ours, authors)
    ours = rate(partial(play, strategy="sis"), 5000)
    report_rates("the text's player, B = 100, 13 x 4", ours, None)
    for d in 10, 62, 100:
        report(f"the greedy score, {d} x {d}", _with_and_without_reduced_variance(d))
    decks = (10, 2, "greedy"), (5, 5, "greedy"), (8, 2, "optimal"), (4, 4, "optimal")
    for values, copies, strategy in decks:
        seconds = timed(exact_score, [copies] * values, strategy)[1]
        report(f"exact {strategy} score, {values} x {copies}", f"{seconds:.1f} s")


def _with_and_without_reduced_variance(d: int) -> str:
    """A run to about ±0.01, beside as many plain games as take the same time."""
    play = partial(simulate, [d] * d, workers=1, rng=0)
    play(2, reduce_variance=True)  # compiles
    reduced, seconds = timed(play, reduce_variance=True, rtol=0.01 / (d + d**0.5))
    plain, plain_seconds = timed(play, round(seconds * rate(play, 100_000_000 // d**3)))
    return (
        f"±{reduced.half_width():.3f} in {seconds:.2f} s; "
        f"plain games ±{plain.half_width():.3f} in {plain_seconds:.2f} s"
    )
