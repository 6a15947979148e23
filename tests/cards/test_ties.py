from itertools import permutations

import numpy as np
import pytest

from sislib import cards
from sislib.cards.ties import lead_on_deck

from ..helpers import assert_average_matches


def test_noise_takes_the_worst_of_every_tie_with_three_pairs():
    # The value that is best to guess has a noiseless estimate, and its two rivals' errors cancel.
    decks, rng = set(permutations([0, 0, 1, 1, 2, 2])), np.random.default_rng(0)
    leads = [
        np.mean([lead_on_deck((2, 2, 2), deck, 1000, rng) for deck in decks]) for _ in range(200)
    ]
    worst = cards.exact_score([2, 2, 2]) - cards.exact_score([2, 2, 2], ties="worst")
    assert abs(np.mean(leads) - worst) < 4 * np.std(leads) / 200**0.5 < worst / 4


def test_the_gap_is_the_mean_lead_over_shuffles():
    gap = cards.tie_gap([2, 2, 2], 10_000, samples=100, rng=0)
    low, high = gap.interval(0.999)
    assert 0 < low < 1 / 30 < high


def test_shuffles_are_fair_and_averaged_without_bias(monkeypatch):
    # The real lead is too noisy to show a 2% bias quickly, so average the first 0's place instead.
    monkeypatch.setattr(cards.ties, "lead_on_deck", lambda _, deck, *__: deck.index(0) + 1)
    assert_average_matches(cards.tie_gap([2, 2, 2], 50_000, rng=0), 7 / 3)


@pytest.mark.parametrize("name", ["games", "samples"])
def test_sizes_are_checked(name):
    with pytest.raises(ValueError, match=name):
        cards.tie_gap([2, 2], **{"games": 10, name: 0})
