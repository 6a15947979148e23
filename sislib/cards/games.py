"""Shuffles dealt and scored, as tasks for the runner."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.compiled import INDEX, Array, Arrays, kernel
from ..running.executors import stop_if_abandoned
from ..running.tasks import Chunk
from . import authors, waits
from .chances import Counts, greedy_guess, orders_by_next_card
from .dealing import LANES
from .scores import summary_of

GREEDY, OWN = 0, -1  # any other player is its number of samples, B

Guess = Callable[[Counts, Counts], int]


@dataclass(frozen=True)
class Games:
    """The task of dealing shuffles, and scoring every player on each."""

    counts: Counts
    players: tuple[int, ...]
    strategy: str = "sis"  # of the players who sample

    @property
    def identity(self) -> tuple[object, ...]:
        name = "cards 1" if self.strategy == "sis" else f"cards, {self.strategy} 1"
        return name, self.counts, self.players

    @property
    def seconds_each(self) -> float:
        """Nominal: a formula, and not a timing, so that runs repeat."""
        cards, values, most = sum(self.counts), len(self.counts), max(self.counts)
        greedy = 1e-6 + cards * (2e-8 + 1e-9 * (values + most))
        return (most + 2) * (greedy + self._seconds_sampling)

    @property
    def _seconds_sampling(self) -> float:
        """For one decision of every player."""
        cards, values, most = sum(self.counts), len(self.counts), max(self.counts)
        candidates = {"authors": min(values, 1 + most**0.5), "authors-all": values}
        lanes = sum(-(-samples // LANES) * LANES for samples in self.players)
        blocks = candidates.get(self.strategy, values)
        return lanes * cards * (6e-10 + 2.5e-10 * blocks) * candidates.get(self.strategy, 1)

    def decks(self, chunk: Chunk) -> Array:
        """Game g takes the g-th stretch of one stream, however the games are split into chunks."""
        deck = np.repeat(np.arange(len(self.counts)), self.counts)
        stream = np.random.PCG64(chunk.entropy).advance(chunk.start * len(deck))
        return _shuffled(deck, np.random.Generator(stream).random((chunk.size, len(deck))))

    def __call__(self, chunk: Chunk) -> Arrays:
        decks, rng = self.decks(chunk), chunk.rng()
        return summary_of(np.array([self.scores(player, decks, rng) for player in self.players]))

    def scores(self, player: int, decks: Array, rng: np.random.Generator) -> Array:
        if player == GREEDY:
            return waits.greedy_scores(self.counts, decks)
        return self._sampled(player, decks, rng)[0]

    def _sampled(self, samples: int, decks: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        variant = authors.VARIANTS[self.strategy]
        return authors.play(np.array(self.counts), decks, samples, variant, rng)


class GamesLessLuck(Games):
    """The same, with each game's luck taken off its score."""

    @property
    def identity(self) -> tuple[object, ...]:
        return "cards less luck 1", self.counts, self.players, self.strategy

    @property
    def seconds_each(self) -> float:
        cards, values, most = sum(self.counts), len(self.counts), max(self.counts)
        nodes = 32 if most <= 4 * values else max(cards // 2, 1)
        luck = 5e-9 * cards + (most + 2) * nodes * (3e-8 + 2e-10 * (values + most))
        return len(self.players) * luck + (most + 2) * self._seconds_sampling

    def scores(self, player: int, decks: Array, rng: np.random.Generator) -> Array:
        guesses = None if player == GREEDY else self._sampled(player, decks, rng)[1]
        return np.subtract(*waits.scores_and_luck(self.counts, decks, guesses))


@dataclass(frozen=True)
class OwnGames(Games):
    """With the caller's function as the player ``OWN``. It may change its guess after a no."""

    guess: Guess = greedy_guess
    reduce_variance: bool = False

    @property
    def seconds_each(self) -> float:
        return 1e-5 * sum(self.counts)

    def scores(self, player: int, decks: Array, rng: np.random.Generator) -> Array:
        if player == OWN:
            return np.array([self._score(deck) for deck in decks.tolist()])
        return task_type(self.reduce_variance)(self.counts, self.players).scores(player, decks, rng)

    def _score(self, deck: list[int]) -> float:
        """Less its luck, a score is the sum of the chances that its guesses had."""
        a, b, score = list(self.counts), [0] * len(self.counts), 0.0
        for card in deck:
            stop_if_abandoned()
            given = tuple(a), tuple(b)
            guess = self.guess(*given)
            if not isinstance(guess, int | np.integer) or not 0 <= guess < len(a):
                raise ValueError(
                    f"the strategy must return the index of a value, from 0 to {len(a) - 1}, but "
                    f"gave {guess!r} for a = {given[0]} and b = {given[1]}"
                )
            if self.reduce_variance:
                orders = orders_by_next_card(*given)
                score += orders[guess] / sum(orders)
            else:
                score += guess == card
            a[guess] -= int(guess == card)
            b[guess] += int(guess != card)
        return score


def task_type(reduce_variance: bool) -> type[Games]:
    return GamesLessLuck if reduce_variance else Games


@kernel
def _shuffled(deck: Array, uniforms: Array) -> Array:
    decks = np.zeros(uniforms.shape, np.int16)
    for game in range(len(decks)):
        for card in range(len(deck)):
            place = INDEX(uniforms[game, card] * (card + 1))
            decks[game, card] = decks[game, place]
            decks[game, place] = deck[card]
    return decks
