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
        plain = _seconds_to_a_hundredth(d, 30_000_000 // d**3 + 100, reduce_variance=False)
        reduced = _seconds_to_a_hundredth(d, 3000, reduce_variance=True)
        report(
            f"the greedy score to ±0.01, {d} x {d}",
            f"{reduced:.2f} s; plain {plain:,.0f} s; ratio {plain / reduced:,.0f}",
        )
    decks = (10, 2, "greedy"), (5, 5, "greedy"), (8, 2, "optimal"), (4, 4, "optimal")
    for values, copies, strategy in decks:
        seconds = timed(exact_score, [copies] * values, strategy)[1]
        report(f"exact {strategy} score, {values} x {copies}", f"{seconds:.1f} s")


def _seconds_to_a_hundredth(d: int, games: int, *, reduce_variance: bool) -> float:
    """Extrapolated from the time and the interval of this many games."""
    play = partial(simulate, [d] * d, reduce_variance=reduce_variance, workers=1, rng=0)
    play(2)
    score, seconds = timed(play, games)
    return float(seconds * (score.half_width() / 0.01) ** 2)
