import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sislib
from sislib import cards
from sislib.cards import quadrature, waits
from sislib.cards.chances import greedy_guess

from ..helpers import assert_average_matches, assert_coverage
from . import oracles
from .oracles import shuffles


def plain_h(chance, rival, left, room, survival):
    if survival == 0:
        return 0.0
    hazard, copies = -math.log(survival), chance * room
    room_then = room * math.exp(-hazard / 2 / copies)
    left_then = max(left - room + room_then, 0)
    lead = max(copies - rival * room_then - 0.2, 0) / math.sqrt(rival * left_then + 0.1)
    return survival * hazard * (1 - left_then / max(room_then, 1) * (1 - math.exp(-2.2 * lead)))


def plain_luck(counts, deck):
    """Card by card, with exact chances."""
    a, b, guess, luck = list(counts), [0] * len(counts), None, 0.0
    for turn, card in enumerate(deck):
        chances = cards.next_card_chances(a, b)
        if guess is None:
            guess, survival = greedy_guess(tuple(a), tuple(b)), Fraction(1)
            rival = sorted([0, *chances])[-2]
            wait = float(chances[guess]), float(rival), len(deck) - turn, sum(a) - b[guess]
        after = survival * (1 - chances[guess])
        if card == guess:
            luck += (plain_h(*wait, after) - plain_h(*wait, survival)) / (survival - after)
            a[guess], guess = a[guess] - 1, None
        else:
            b[guess], survival = b[guess] + 1, after
    return luck if guess is None else luck - plain_h(*wait, survival) / survival


@pytest.mark.parametrize("counts", [(1,), (3,), (2, 2, 2, 2), (3, 3, 3), (1, 0, 4, 2), (6, 5)])
def test_luck_averages_to_zero_over_every_order(counts):
    scores, luck = waits.scores_and_luck(counts, np.array(oracles.orders(counts), np.int16))
    assert scores.mean() == pytest.approx(float(cards.exact_score(counts)), abs=1e-12)
    assert luck.mean() == pytest.approx(0, abs=1e-11)


def test_luck_averages_to_zero_for_a_player_who_is_not_greedy():
    decks = np.array(oracles.orders((3, 3, 3)), np.int16)
    in_turn = np.tile(np.arange(9, dtype=np.int16) % 3, (len(decks), 1))
    scores, luck = waits.scores_and_luck((3, 3, 3), decks, in_turn)
    assert scores.mean() != pytest.approx(float(cards.exact_score([3, 3, 3])))
    assert luck.mean() == pytest.approx(0, abs=1e-11)


@pytest.mark.parametrize("strategy", ["sis", "authors"])
def test_a_sampling_player_keeps_its_mean_and_its_lag_is_sharper(strategy):
    plain, less_luck = (
        cards.compare([3] * 3, 15_000, samples=[1], strategy=strategy, reduce_variance=on, rng=0)
        for on in (False, True)
    )
    assert abs(less_luck.sis[1].mean - plain.sis[1].mean) < 4.5 * plain.sis[1].standard_error
    assert less_luck.gap[1].mean > 10 * less_luck.gap[1].standard_error
    assert less_luck.gap[1].standard_error < plain.gap[1].standard_error / 1.5


@pytest.mark.parametrize(("counts", "games"), [((12,) * 12, 12), ((2,) * 40, 5), ((70, 60), 2)])
def test_luck_is_what_exact_chances_give(counts, games):
    decks = shuffles(counts, games)
    expected = [plain_luck(counts, deck) for deck in decks]
    assert waits.scores_and_luck(counts, decks)[1] == pytest.approx(expected, abs=1e-7)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=5).filter(any).map(tuple))
def test_any_small_deck_agrees_with_the_plain_version(counts):
    decks = shuffles(counts, 1)
    luck = waits.scores_and_luck(counts, decks)[1][0]
    assert luck == pytest.approx(plain_luck(counts, decks[0]), abs=1e-8)


@pytest.mark.parametrize(
    ("counts", "games"), [((10,) * 10, 2000), ((40,) * 40, 60), ((40, 3, 9, 1, 25), 200)]
)
def test_few_nodes_play_and_weigh_each_game_as_the_exact_rule_does(counts, games, monkeypatch):
    decks = shuffles(counts, games)
    scores, luck = waits.scores_and_luck(counts, decks)
    assert scores.tolist() == waits.greedy_scores(counts, decks).tolist()
    exact_rule = list(quadrature.rules(sum(counts)))[-1:]
    monkeypatch.setattr(quadrature, "rules", lambda _: exact_rule)
    assert luck == pytest.approx(waits.scores_and_luck(counts, decks)[1], abs=1e-6)


def test_the_mean_is_right_and_intervals_cover_it():
    exact = float(cards.exact_score([4] * 4))
    assert_average_matches(cards.simulate([4] * 4, 20_000, reduce_variance=True, rng=0), exact)
    # With this many games the allowance for unseen scores has faded, so 95% is what to expect.
    runs = [cards.simulate([4] * 4, 3000, reduce_variance=True, rng=seed) for seed in range(150)]
    assert_coverage([abs(run.mean - exact) <= run.half_width() for run in runs])


def test_the_variance_falls_over_a_hundredfold_at_d_100():
    scores, luck = waits.scores_and_luck((100,) * 100, shuffles((100,) * 100, 400))
    assert scores.var() > 100 * (scores - luck).var()


def test_a_checkpoint_resumes_and_is_not_the_plain_players(tmp_path):
    options = {"rng": 1, "checkpoint": tmp_path / "run.sqlite"}
    first = cards.simulate([3] * 3, 500, reduce_variance=True, **options)
    assert cards.simulate([3] * 3, 500, reduce_variance=True, **options) == first
    with pytest.raises(sislib.CheckpointError):
        cards.simulate([3] * 3, 500, **options)


def test_limits():
    assert cards.simulate([120] * 120, 20, reduce_variance=True, rng=0).mean > 120
    for counts in [6000, 6000], [1001] * 1001:
        with pytest.raises(sislib.TooLargeError, match="square root"):
            cards.simulate(counts, 1, reduce_variance=True)
    with pytest.raises(sislib.TooLargeError):
        cards.simulate([120] * 120, 1, "authors", reduce_variance=True)
