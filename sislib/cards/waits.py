"""Games played in floating point: their scores, and how much of each score was luck.

A game is a series of waits for a yes. The chance that a wait for value i outlasts j cards is
known: s_j = N(a, b + j e_i) / N(a, b), where N is the integral in ``quadrature``. So for any H
with H(0) = H(1) = 0, the luck of a wait that ends after j misses,

    (H(s_(j+1)) - H(s_j)) / (s_j - s_(j+1)),

has mean 0, since its expectation telescopes. (If the deck runs out, s_(j+1) is 0.) A score less
its luck therefore has the same mean, and the choice of H decides only how much variance goes.
Ours makes the luck the sum over the wait of (yes - its chance) times what a yes is worth to the
final score, as ``_worth_of_yes`` guesses it.
"""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Array, inlined, kernel
from ..paper.section_4_2_card_guessing import guess_until_yes
from . import quadrature
from .chances import Counts, greedy_guess

TIE_RTOL = 1e-11  # chances closer than this count as equal

guess_until_yes_inlined = inlined(guess_until_yes)  # one wait, by the paper's rules, for kernels


class Wait(NamedTuple):
    """How things stand when a wait begins."""

    chance: float  # of the guess
    rival: float  # the best chance among the other values
    left: int  # cards to come
    room: int  # positions open to the guess, past or to come


def greedy_scores(counts: Counts, decks: Array) -> Array:
    """Each game's score, with an exact ruling on every guess that rounding could change."""
    rule, rulings = quadrature.gauss_laguerre(sum(counts)), np.full(decks.shape, -1, np.int16)
    scores, states = np.full(len(decks), -1), _first_states(counts, len(decks))
    while (scores < 0).any():
        _play(np.array(counts), decks, rulings, rule, states, scores, None)
        doubtful = states[scores < 0]
        as_bytes = doubtful.ravel().view(f"V{states[0].nbytes}")  # far quicker to sort than rows
        _, first, which = np.unique(as_bytes, return_index=True, return_inverse=True)
        exact = np.array([greedy_guess(tuple(a), tuple(b)) for a, b in doubtful[first].tolist()])
        rulings[scores < 0, sum(counts) - doubtful[:, 0].sum(axis=1)] = exact[which]
    return scores


def scores_and_luck(
    counts: Counts, decks: Array, guesses: Array | None = None
) -> tuple[Array, Array]:
    """Each game's score and its luck. A game that one rule cannot resolve goes to the next.

    ``guesses[game, k]`` is the value that the player names after k correct guesses. Without
    them the player is greedy.
    """
    guesses = np.empty((0, 0), np.int16) if guesses is None else guesses
    scores, luck = np.full(len(decks), -1), np.empty(len(decks))
    for rule in quadrature.rules(sum(counts)):
        states = _first_states(counts, len(decks))
        luck[scores < 0] = 0  # the games that the last rule left unfinished start again
        _play(np.array(counts), decks, guesses, rule, states, scores, luck)
        if (scores >= 0).all():
            break
    return scores, luck


def _first_states(counts: Counts, games: int) -> Array:
    """For each game, the vectors a and b."""
    return np.tile([counts, [0] * len(counts)], (games, 1, 1))


@kernel
def _play(
    counts: Array,
    decks: Array,
    guesses: Array,
    rule: quadrature.Rule,
    states: Array,
    scores: Array,
    luck: Array | None,
) -> None:
    """Play each game whose score is -1 on from its state. A guess of -1 means the greedy one.

    The score stays -1 if the rule is too coarse, or, without ``luck``, if a guess is in doubt.
    """
    values, nodes, cards = len(counts), len(rule.nodes), decks.shape[1]
    factors, terms = np.empty((3, values + 1, nodes)), np.empty((3, nodes))
    f = quadrature.Integrand(factors[0], factors[1], factors[2], terms[0], terms[1], terms[2])
    chances, doubts = np.empty(values), np.empty(values)
    for game in np.flatnonzero(scores < 0):
        a, b = states[game, 0], states[game, 1]
        quadrature.set_up(f, rule, counts, a, b)
        score = cards - a.sum()
        turn = score + b.sum()
        while rule.is_exact or quadrature.is_resolved(f.term):
            if turn == cards:
                scores[game] = score
                break
            quadrature.integrate(a, b, f.ratio, f.term, chances, doubts)
            i = guesses[game, score] if len(guesses) else -1
            if i < 0:
                i = _likeliest(chances)
                if luck is None and _is_in_doubt(i, a, b, chances, doubts):
                    break
            rival, copies = 0.0, a[i]
            for value in range(values):
                rival = max(rival, chances[value]) if value != i else rival
            wait = Wait(chances[i], rival, cards - turn, cards - score - b[i])
            turn = guess_until_yes_inlined(decks[game], turn, i, a, b)
            yes = a[i] < copies
            score += yes
            quadrature.replace_factor(f, rule, i, a[i], b[i])
            growth = quadrature.normalise(f)  # N now, over N before the wait
            if luck is not None:
                luck[game] += _luck_of(wait, f, rule.nodes, i, a[i], b[i], yes, growth)


@inlined
def _luck_of(
    wait: Wait, f: quadrature.Integrand, x: Array, i: int, a: int, b: int, yes: bool, growth: float
) -> float:
    """Of a wait for value i that has just ended. ``lasted`` is s_j, and ``ended`` s_j - s_(j+1)."""
    lasted, ended = growth, growth
    if yes:  # C(a + 1, b) = (x + a - b) C(a, b) - x a C(a - 1, b)
        lasted, ended = 0.0, growth * (a + 1)
        for node in range(len(x)):
            lasted += growth * f.term[node] * (x[node] * (1 - f.ratio[i, node]) + a - b)
    return (_luck_primitive(wait, lasted - ended) - _luck_primitive(wait, lasted)) / ended


@inlined
def _luck_primitive(wait: Wait, survival: float) -> float:
    """H(s) = s times the integral of a yes's worth over the hazard, -log s, at its midpoint."""
    if survival <= 0:
        return 0.0
    hazard = -np.log(survival)
    return survival * hazard * _worth_of_yes(wait, hazard / 2)


@inlined
def _worth_of_yes(wait: Wait, hazard: float) -> float:
    """Roughly what a yes adds to the expected final score, this far into the wait.

    It scores 1 but uses up a card. A player who will stay with the value would have found that
    card anyway with chance left / room. One who is about to leave it loses nothing, and leaving
    is likely while the value's lead over its rival is small beside the noise to come. The three
    constants were tuned for the least variance at d = k = 10, 30 and 100.
    """
    cards = wait.chance * wait.room
    room = wait.room * np.exp(-hazard / cards)
    left = max(wait.left - (wait.room - room), 0.0)
    lead = max(cards - wait.rival * room - 0.2, 0.0) / np.sqrt(wait.rival * left + 0.1)
    return 1 - left / max(room, 1.0) * (1 - np.exp(-2.2 * lead))


@inlined
def _likeliest(chances: Array) -> int:
    best = 0
    for value in range(len(chances)):
        if chances[value] > chances[best] * (1 + TIE_RTOL):
            best = value
    return best


@inlined
def _is_in_doubt(best: int, a: Array, b: Array, chances: Array, doubts: Array) -> bool:
    """Could another value be as likely? Those with the same a and b tie, and the lowest wins."""
    for value in range(len(a)):
        is_alike = a[value] == a[best] and b[value] == b[best]
        if not (is_alike or chances[best] - doubts[best] > chances[value] + doubts[value]):
            return True
    return False
