"""Section 4.2: guessing cards with yes/no feedback, by sampling.

``a[i]`` is the number of cards of value i that have not been guessed correctly, and ``b[i]`` is the
number of wrong guesses that named i. An order of those cards that fits the feedback is a perfect
matching of M_ab. The paper's text has sum(a) = sum(b), which holds at the end of a game. Before
then, the other sum(a) - sum(b) positions are still to come, and are open to every card.
Values count from 0.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..base.checks import whole_number
from ..base.compiled import Array
from .section_1_scaling import doubly_stochastic
from .section_2_2_estimators import J_N
from .section_3_1_algorithm_1 import algorithm_1
from .section_c_zero_blocks import permanent_of_M_ab


def sis_score(counts: Sequence[int], deck: Sequence[int], B: int, rng: np.random.Generator) -> int:
    """Play one game as the paper's sampling player.

    Parameters
    ----------
    counts : sequence of int
        The number of cards of each value, the paper's k_i.
    deck : sequence of int
        The value of each card of the shuffled deck, from the top.
    B : int
        The number of weighted matchings behind each choice of a value.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    int
        The number of correct guesses.
    """
    B, rng = whole_number("B", B), np.random.default_rng(rng)

    def likeliest(a: Sequence[int], b: Sequence[int]) -> int:
        is_first_guess = sum(a) == len(deck)
        return int(np.argmax(a if is_first_guess else estimated_chances(a, b, B, rng)))

    return score(counts, deck, likeliest)


def greedy_score(counts: Sequence[int], deck: Sequence[int]) -> int:
    """Play one game with exact chances. The arguments are those of `sis_score`.

    The paper gives value i the chance N(a - e_i, b) / N(a, b). A permanent tells apart the cards of
    one value, so the ratio needs the factor a_i as well. Ties go to the lowest value. The mean
    scores are then Table 4's for d = 2, 3 and 4. For d = 5 the mean is 3.0222, and the table has
    3.0433.
    """

    def likeliest(a: Sequence[int], b: Sequence[int]) -> int:
        fewer = [[cards - (i == j) for j, cards in enumerate(a)] for i in range(len(a))]
        orders = [a[i] and a[i] * permanent_of_M_ab(fewer[i], b) for i in range(len(a))]
        return orders.index(max(orders))

    return score(counts, deck, likeliest)


def estimated_chances(
    a: Sequence[int], b: Sequence[int], B: int, rng: np.random.Generator
) -> Array:
    """Each value's chance to come next, from B weighted runs of Algorithm 1.

    The positions still to come are all alike, so a value's share of them estimates its chance. The
    paper does not say how it reads the chances off a sample; the next position alone is noisier.
    """
    A = M_ab(a, b).T  # the algorithm gives each position a card, as the authors' program does
    matchings, log_weights = algorithm_1(A, doubly_stochastic(A), B, rng)
    to_come = np.repeat(np.arange(len(a)), a)[matchings[:, sum(b) :]]
    shares = (to_come[:, :, None] == np.arange(len(a))).mean(axis=1)
    return np.asarray(J_N(shares, log_weights))


def M_ab(a: Sequence[int], b: Sequence[int]) -> Array:
    """A row for each card and a column for each position, with a_i × b_i zero blocks."""
    barred = np.repeat([*range(len(b)), -1], [*b, sum(a) - sum(b)])
    return (np.repeat(np.arange(len(a)), a)[:, None] != barred).astype(int)


def score(counts: Sequence[int], deck: Any, choose: Callable[[Any, Any], int]) -> int:
    """The correct guesses of a player who calls ``choose(a, b)`` at the start and after each yes.

    By Theorem 4.1, the greedy player has no need to choose again after a no.
    """
    if sorted(deck) != [value for value, cards in enumerate(counts) for _ in range(cards)]:
        raise ValueError("the deck must hold counts[i] cards of each value i, counting from 0")
    a, b, turn = [int(cards) for cards in counts], [0] * len(counts), 0  # NumPy's would overflow
    while turn < len(deck):
        turn = guess_until_yes(deck, turn, choose(tuple(a), tuple(b)), a, b)
    return len(deck) - sum(a)


def guess_until_yes(deck: Any, turn: int, guess: int, a: Any, b: Any) -> int:
    """Play from ``turn`` to a yes or the deck's end, update a and b, and return the next turn."""
    first = turn
    while turn < len(deck) and deck[turn] != guess:
        turn += 1
    b[guess] += turn - first
    if turn == len(deck):
        return turn
    a[guess] -= 1
    return turn + 1
