import numba
import numpy as np
import pytest
from scipy.special import softmax

import sislib
from sislib import cards, theory
from sislib.cards import quadrature, sampling
from sislib.cards.chances import greedy_guess
from sislib.cards.waits import greedy_scores
from sislib.paper.section_4_2_card_guessing import M_ab

from ..helpers import assert_average_matches
from . import oracles
from .oracles import shuffles

POSITIONS = [([3, 2, 2, 1], [2, 3, 0, 1]), ([4, 1, 2], [2, 1, 0]), ([2, 0, 3, 2], [1, 2, 3, 0])]


def plain_greedy(counts, deck):
    a, b, guess = list(counts), [0] * len(counts), None
    for card in deck:
        guess = greedy_guess(tuple(a), tuple(b)) if guess is None else guess
        if card == guess:
            a[guess], guess = a[guess] - 1, None
        else:
            b[guess] += 1
    return sum(counts) - sum(a)


@pytest.mark.parametrize("counts", [(1,), (2, 2, 2, 2), (3, 3, 3), (1, 0, 4, 2), (1, 1, 1, 1, 1)])
def test_the_float_player_scores_exactly_over_every_order(counts):
    decks = np.array(oracles.orders(counts), np.int16)
    assert greedy_scores(counts, decks).sum() == cards.exact_score(counts) * len(decks)


@pytest.mark.parametrize(
    ("counts", "games"),
    [
        ((4,) * 13, 300),
        ((2,) * 20, 300),
        ((16,) * 16, 10),
        ((150, 140), 5),
        ((40, 3, 9, 1, 25), 40),
    ],
)
def test_it_plays_each_game_as_exact_arithmetic_does(counts, games):
    decks = shuffles(counts, games)
    assert greedy_scores(counts, decks).tolist() == [plain_greedy(counts, deck) for deck in decks]


def test_it_asks_for_a_ruling_in_a_true_tie_and_rarely_otherwise(monkeypatch):
    asked = []
    monkeypatch.setattr(
        "sislib.cards.waits.greedy_guess", lambda a, b: asked.append((a, b)) or greedy_guess(a, b)
    )
    greedy_scores((3, 3, 3), shuffles((3, 3, 3), 500))
    assert asked
    assert all(
        sorted(chances := cards.next_card_chances(*state))[-2] == max(chances) for state in asked
    )


@numba.njit
def chances_after_many_waits(rule, a, b, waits):
    """Reach a and b as a game does, replacing one factor at a time."""
    factors, terms = np.empty((3, len(a) + 1, len(rule.nodes))), np.empty((3, len(rule.nodes)))
    f = quadrature.Integrand(factors[0], factors[1], factors[2], terms[0], terms[1], terms[2])
    quadrature.set_up(f, rule, a, a, 0 * b)
    for wait in range(1, waits + 1):
        for i in range(len(a)):
            quadrature.replace_factor(f, rule, i, a[i], b[i] * wait // waits)
            quadrature.normalise(f)
    chances, doubts = np.empty(len(a)), np.empty(len(a))
    quadrature.integrate(a, b, f.ratio, f.term, chances, doubts)
    return chances, doubts


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([62] * 20 + [58] * 42, [0] * 20 + [85] * 42),
        ([4500, 4500, 1000], [900, 40, 4000]),
        *POSITIONS,
    ],
)
def test_rounding_stays_far_inside_the_doubt(a, b):
    rule = quadrature.gauss_laguerre(sum(a))
    chances, doubts = chances_after_many_waits(rule, np.array(a), np.array(b), 100)
    error = chances - np.array(cards.next_card_chances(a, b), float)
    assert (np.abs(error) <= doubts / 100).all()


@pytest.mark.parametrize("counts", [[2] * 5, [4] * 4, [1, 5, 2]])
def test_simulation_matches_the_exact_score(counts):
    assert_average_matches(cards.simulate(counts, 60_000, rng=1), float(cards.exact_score(counts)))


@pytest.mark.parametrize(("a", "b"), [*POSITIONS, ([3, 2], [2, 0])])
def test_sis_chances_converge_to_the_exact_ones(a, b):
    assert_average_matches(
        cards.sis_chances(a, b, 300_000, rng=0), np.array(cards.next_card_chances(a, b), float)
    )


@pytest.mark.parametrize(("a", "b"), POSITIONS)
def test_sampling_values_gives_algorithm_1s_weights(a, b):
    M = M_ab(a, b).T
    log_weights, _ = sampling.sampled_chances(
        np.array(a), np.array(b), 400_000, np.random.default_rng(0)
    )
    cv2 = np.var(softmax(log_weights) * len(log_weights))
    assert cv2 == pytest.approx(theory.weight_law(M, sislib.doubly_stochastic(M)).cv2, rel=0.015)


def test_the_sis_player_nears_greedy_where_ties_do_not_matter():
    assert cards.exact_score([2, 2], ties="worst") == cards.exact_score([2, 2], ties="best")
    assert_average_matches(cards.simulate([2, 2], 12_000, "sis", samples=200, rng=0), 17 / 6)


def test_players_get_the_same_shuffles():
    result = cards.compare([3, 3], 4000, samples=[1, 300], rng=4)
    assert result.greedy == cards.simulate([3, 3], 4000, rng=4)
    assert result.gap[300].standard_error < result.greedy.standard_error
    assert result.gap[1].mean == pytest.approx(result.greedy.mean - result.sis[1].mean)


def test_rtol_and_errors():
    score = cards.simulate([2, 2, 2], rtol=0.005, rng=0)
    assert 0.004 < score.half_width() / score.mean <= 0.005
    for options, message in [
        ({"games": 0}, "games"),
        ({"strategy": "optimal"}, "'greedy', 'sis'"),
        ({"games": 5, "rtol": 0.1}, "not both"),
    ]:
        with pytest.raises(ValueError, match=message):
            cards.simulate([2, 2], **options)
