"""Unweighted matchings as a task for the runner: each block from its exact law, or from chains."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.compiled import Array, Arrays, kernel
from ..chains.agreement import trial_run
from ..chains.chain import METHOD as BY_CHAINS
from ..chains.chain import Chain, plan_chain
from ..exact.method import Method, Question, Request
from ..graphs.bordered import Problem
from ..graphs.reduction import forced_entries, joined
from ..running.runner import Runner
from ..running.tasks import CHUNK_SECONDS, Chunk, equal_sizes
from ..stored.subject import Notes
from .rejection import Rejection

# These were set by judgement.
DRAWS = Request(Question.DRAWS, seconds=5.0)  # for a block; a 20 × 20 board takes a fifth of this
MOST_CHUNK_ENTRIES = 2**20  # 4 MB of matchings, or 16 times that if a law is slow to prepare
MOST_CHUNK_MATCHINGS = 4096  # so that a run to a tolerance overshoots little
BURN_IN_CORRELATION_TIMES = 20  # of the slowest entry; more forgets the start better, at a cost

Laws = Sequence[Method | Rejection]


@dataclass(frozen=True, eq=False)
class Source:
    problem: Problem
    laws: Laws
    chain: Chain | None = None  # for the other blocks
    burn_in: int = 0
    spacing: int = 1
    per_chain: int = 1  # how many matchings in a row come from one chain

    @property
    def identity(self) -> tuple[object, ...]:
        matrix = self.problem.identity
        return "matchings 1", *matrix, self.kinds, self.burn_in, self.spacing, self.per_chain

    @property
    def kinds(self) -> str:
        return " ".join(type(law).__name__ for law in self.laws)

    @property
    def notes(self) -> Notes:
        return {"per_chain": self.per_chain, "method": self.method}

    @property
    def method(self) -> str:
        if self.chain:
            return BY_CHAINS
        by_rejection = any(isinstance(law, Rejection) for law in self.laws)
        return f"exactly distributed draws, by {'rejection' if by_rejection else 'recursion'}"

    @property
    def seconds_each(self) -> float:
        moving = self.chain.seconds_each if self.chain else 0.0
        drawing = sum(law.seconds_each for law in self.laws) + 2e-8 * self.problem.rows
        return 1e-6 + drawing + moving * (self.spacing + self.burn_in / self.per_chain)

    def sizes(self, total: int) -> Iterator[int]:
        """Whole chains, and enough for each chunk to repay the laws' preparation."""
        seconds = max(CHUNK_SECONDS, 2 * sum(law.seconds_to_prepare for law in self.laws))
        size = nearest_power_of_2(min(seconds / self.seconds_each, self.most_per_chunk))
        return equal_sizes(total, self.per_chain * max(size // self.per_chain, 1))

    @property
    def most_per_chunk(self) -> int:
        costly = sum(law.seconds_to_prepare for law in self.laws) > CHUNK_SECONDS
        entries = MOST_CHUNK_ENTRIES * (16 if costly else 1) // max(self.problem.rows, 1)
        return entries if costly else min(entries, MOST_CHUNK_MATCHINGS)

    def __call__(self, chunk: Chunk) -> Arrays:
        rng = chunk.rng()
        parts = [law.draw(chunk.size, rng) for law in self.laws]
        matchings = matchings_of(self.problem, chunk.size, parts)
        if self.chain:
            for first in range(0, chunk.size, self.per_chain):
                own = matchings[first : first + self.per_chain]
                owners = self.chain.draw(self.burn_in, len(own), self.spacing, rng)
                _write_owners(own, owners, *self._places)
        return {"matchings": matchings}

    @cached_property
    def _places(self) -> tuple[Array, Array]:
        """The problem's number for each of the chain's rows, and for each of its columns."""
        assert self.chain
        block = self.chain.block
        rows, columns = np.zeros(block.rows + 1, int), np.zeros(block.columns + 1, int)
        rows[block.row] = self.problem.row[block.entry]
        columns[block.column] = self.problem.column[block.entry]
        return rows[:-1], columns[:-1]


@kernel
def _write_owners(matchings: Array, owners: Array, rows: Array, columns: Array) -> None:
    for sample in range(len(owners)):
        for column in range(len(columns)):
            if owners[sample, column] < len(rows):  # or else the column is unmatched
                matchings[sample, rows[owners[sample, column]]] = columns[column]


def matchings_of(problem: Problem, size: int, parts: list[Array]) -> Array:
    """Each row's column, or -1, from the entries that each block took in ``size`` draws."""
    columns = np.where(problem.column == problem.columns, -1, problem.column)
    matchings = np.full((size, problem.rows + 1), -1, np.int32)
    for taken in [forced_entries(problem)[None], *parts]:
        matchings[np.arange(size)[:, None], problem.row[taken]] = columns[taken]
    return matchings[:, :-1].copy()


def plan_source(
    problem: Problem, laws: Laws, wide: list[Problem], runner: Runner, max_samples: int | None
) -> tuple[Source, float]:
    """With chains for the ``wide`` blocks; and how far trial chains disagreed, if too far."""
    if not wide:
        return Source(problem, laws), 0.0
    chain = plan_chain(joined(problem, wide))
    trial = trial_run(chain, runner, max_samples)
    if not trial.chances.reliable:  # no length is known to do, so take the trial's
        return Source(problem, laws, chain, nearest_power_of_2(trial.length)), trial.disagreement
    # The disagreement times the length is the slowest entry's correlation time.
    burn_in = BURN_IN_CORRELATION_TIMES * max(trial.disagreement * trial.length, 1)
    return Source(problem, laws, chain, nearest_power_of_2(burn_in)), 0.0


def nearest_power_of_2(number: float) -> int:
    """The nearest, so that rounding in a trial cannot change a run on another machine."""
    return int(2 ** round(math.log2(max(number, 1))))
