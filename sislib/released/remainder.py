"""Release 0.2.0's names for the blocks that are left to a sampler, written with today's."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..exact.method import Question, Request
from ..exact.methods import split
from ..graphs.bordered import bordered
from ..graphs.extendable import Pruned
from ..graphs.matrices import matrix_identity, with_entries
from ..graphs.scaling import Scaling
from ..permanent import CHEAP
from ..running.runner import Runner
from ..samplers.target import Target

TRIALS_SECONDS, SECONDS_PER_MOVE, GROUPED_ORDER, PEAK, MOST_WORDS = 0.04, 2.4e-8, 12, 4, 2e7


class Remainder(NamedTuple):
    matrix: sparse.csr_array
    scaling: Scaling  # its factor includes the blocks that are done
    blocks: list[sparse.csr_array]


def without_cheap_blocks(pruned: Pruned, scaling: Scaling, runner: Runner) -> Remainder:
    parts = split(bordered(with_entries(pruned.matrix, scaling.q)), CHEAP)
    left = [block.inner(block.weight) for block in parts.left]
    if not parts.done and not len(parts.forced):
        return Remainder(pruned.matrix, scaling, left)
    matrix = Target.rest_of(parts).graph.matrix if left else sparse.csr_array((0, 0))
    log_factor = scaling.log_factor + parts.log_computed
    return Remainder(matrix, Scaling(matrix.data, log_factor, scaling.error), left)


def computed_within(seconds: float, rest: Remainder, runner: Runner) -> float | None:
    request = Request(Question.LOG_TOTAL, seconds / max(len(rest.blocks), 1))
    parts = [split(bordered(block), request) for block in rest.blocks]
    if any(part.left for part in parts):
        return None
    return rest.scaling.log_factor + sum(part.log_computed for part in parts)


def named_after(whole: sparse.csr_array, rest: Remainder, sampler: Any) -> Any:
    if rest.matrix is whole:
        return sampler
    return replace(sampler, identity=(sampler.identity[0], "part", *matrix_identity(whole)))


def blocks(pruned: Pruned, small: int = 8) -> Iterator[sparse.csr_array]:
    """With entries that count the edges from 1."""
    matrix, label = pruned.matrix, pruned.block_of_row
    group = np.where(np.bincount(label)[label] <= small, -1, label)
    rows = np.lexsort((label, group))
    numbered = with_entries(matrix, np.arange(1, matrix.nnz + 1))
    ordered = numbered[rows][:, pruned.column_of[rows]].sorted_indices()
    ends = np.append(np.unique(group[rows], return_index=True)[1], len(rows))
    return (ordered[first:last, first:last] for first, last in pairwise(ends))
