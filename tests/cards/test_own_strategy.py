"""A function as a player."""

from itertools import permutations

import numpy as np
import pytest

from sislib import cards
from sislib.cards.chances import greedy_guess


def restless(a, b):
    """It changes its guess after every no."""
    return int(np.argmin(b))


def plain_score(deck):
    b, score = [0] * 3, 0
    for card in deck:
        guess = restless(None, b)
        score, b[guess] = score + (guess == card), b[guess] + (guess != card)
    return score


@pytest.mark.parametrize("reduce_variance", [False, True])
def test_its_mean_is_that_over_every_order(reduce_variance):
    exact = np.mean([plain_score(deck) for deck in permutations([0, 0, 1, 1, 2])])
    score = cards.simulate([2, 2, 1], 20_000, restless, reduce_variance=reduce_variance, rng=1)
    assert abs(score.mean - exact) < 4 * score.standard_error < 0.02 * exact


def test_it_gets_the_same_shuffles_as_the_greedy_player():
    scores = cards.compare([2, 2, 2], 300, strategy=greedy_guess, rng=1)
    assert scores.sis == {greedy_guess: scores.greedy} and scores.gap[greedy_guess].mean == 0
    assert scores.greedy == cards.simulate([2, 2, 2], 300, rng=1)
    lag = cards.compare([2, 2, 2], 2000, strategy=restless, reduce_variance=True, rng=1).gap
    assert lag[restless].mean > 4 * lag[restless].standard_error


@pytest.mark.parametrize("guess", [3, -1, 0.5, None])
def test_a_guess_that_is_no_value_is_refused(guess):
    with pytest.raises(ValueError, match="index of a value, from 0 to 2, but gave"):
        cards.simulate([2, 2, 2], 10, lambda a, b: guess)


def test_a_checkpoint_is_refused(tmp_path):
    with pytest.raises(ValueError, match="cannot tell one function from another"):
        cards.simulate([2, 2], 10, restless, checkpoint=tmp_path / "saved")
