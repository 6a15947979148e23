"""Appendix A.2: Algorithm 3, which is Algorithm 1 with a quick way to find extendable neighbours.

The two share their loop, which is ``match_in_order`` in ``section_3_1_algorithm_1``. Here are the
lines that Algorithm 3 adds:

- Line 4, which runs Algorithm 2, is at the start of ``algorithm_1``.
- Line 6, the neighbours in the row's strong component, is `keep_extendable`.
- Lines 11 to 15, which reverse a cycle and delete the new pair, are `match`.
- Line 16 finds all the strong components again. Only the next row's is ever used, so
  `keep_extendable` finds just that one when its turn comes. The neighbours are the same.

D_G is never built. We hold a perfect matching that agrees with the choices so far, and call a row
the *owner* of its column in it. Row i can take column j exactly when j's owner can move to another
column, whose owner can move on, and so on, ending at the column that i gives up. Those moves are a
directed cycle of D_G, and one search from i's column finds them for every j.

Sets of rows or columns are bitsets: member v is bit ``v % 64`` of word ``v // 64``.
"""

from typing import NamedTuple

import numpy as np

from ..base.compiled import (
    INDEX,
    ONE,
    Array,
    bit,
    bit_count,
    contains,
    copy_into,
    discard,
    inlined,
    lowest_bit,
)
from .section_2_1_graphs import Graph


class Options(NamedTuple):
    """The columns that the current row can take."""

    column: Array
    edge: Array
    weight: Array


class Moves(NamedTuple):
    """The search's finds: ``rows[k]``, word ``word[k]`` of a bitset, can go to ``column[k]``."""

    column: Array
    word: Array
    rows: Array


class Workspace(NamedTuple):
    """All that changes during a run."""

    order: Array  # the permutation π
    column_of: Array  # a perfect matching that contains the partial matching M
    row_of: Array
    waiting_rows: Array  # the set of rows whose turn has not come
    free_columns: Array  # the set of columns that are not in M
    stuck_rows: Array  # the set of waiting rows that the search has not found a move for
    options: Options
    moves: Moves


def workspace(order: Array, column_of: Array) -> Workspace:
    """From an order of the rows, and any perfect matching."""
    n, words = len(order), (len(order) + 63) // 64
    return Workspace(
        order=order.astype(INDEX),
        column_of=column_of.astype(INDEX),
        row_of=np.argsort(column_of).astype(INDEX),
        waiting_rows=np.empty(words, np.uint64),
        free_columns=np.empty(words, np.uint64),
        stuck_rows=np.empty(words, np.uint64),
        options=Options(np.empty(n, INDEX), np.empty(n, INDEX), np.empty(n)),
        moves=Moves(np.empty(n, INDEX), np.empty(n, INDEX), np.empty(n, np.uint64)),
    )


@inlined
def keep_extendable(
    graph: Graph, work: Workspace, step: int, count: int, total: float
) -> tuple[int, float]:
    """Line 6: of the ``count`` options of row π(step), give no weight to any that is a dead end.

    Returns the number of moves found, for `match`, and what is left of the ``total`` weight.
    """
    row = work.order[step]
    discard(work.waiting_rows, row)
    found, all_extendable = _search(graph, work, row, count, len(work.order) - step - 1)
    if not all_extendable:
        total = 0.0
        for option in range(count):
            work.options.weight[option] *= not _owner_is_stuck(work, option)
            total += work.options.weight[option]
    return found, total


@inlined
def match(work: Workspace, row: int, column: int, found: int) -> None:
    """Lines 9 and 11 to 15: add the edge to M, reverse its cycle, and delete its ends."""
    _reverse_cycle(work, row, column, found)
    discard(work.free_columns, column)


@inlined
def _search(graph: Graph, work: Workspace, row: int, count: int, stuck: int) -> tuple[int, bool]:
    """Find moves until every option's owner has one (True) or there are no more (False).

    This breadth-first search stands for finding the row's strong component. ``moves`` is its queue,
    ``head`` is the place in it, and ``movers`` are the rows there whose columns are still to be
    vacated. The owners of the first ``settled`` options are known to have a move.
    """
    of_column, moves = graph.of_column, work.moves
    copy_into(work.stuck_rows, work.waiting_rows)
    vacated = work.column_of[row]
    found, head, movers, settled = 0, -1, np.uint64(0), 0
    while True:
        # Any row beside a vacated column can move there, and so vacate its own.
        for slot in range(of_column.start[vacated], of_column.start[vacated + 1]):
            word = of_column.word[slot]
            rows = of_column.mask[slot] & work.stuck_rows[word]
            work.stuck_rows[word] ^= rows
            last = INDEX(found)
            moves.column[last], moves.word[last], moves.rows[last] = vacated, word, rows
            found += rows != 0
            stuck -= bit_count(rows)
        if stuck == 0:
            return found, True
        if not movers:  # looking once for each word of movers keeps dense graphs quick
            while head >= 0 and not _owner_is_stuck(work, settled):
                settled += 1
                if settled == count:
                    return found, True
            head += 1
            if head == found:
                return found, False
            movers = moves.rows[INDEX(head)]
        vacated = work.column_of[INDEX(64 * moves.word[INDEX(head)] + lowest_bit(movers))]
        movers &= movers - ONE


@inlined
def _owner_is_stuck(work: Workspace, option: int) -> bool:
    return contains(work.stuck_rows, work.row_of[work.options.column[INDEX(option)]])


@inlined
def _reverse_cycle(work: Workspace, row: int, column: int, found: int) -> None:
    """Give ``row`` the column, and let each displaced row make the move found for it."""
    moves, mover = work.moves, row
    while True:
        displaced = work.row_of[column]
        work.column_of[mover], work.row_of[column] = column, mover
        if displaced == row:
            return
        move = found - 1  # each move makes room for later ones, so the cycle runs backwards
        while moves.word[move] != displaced >> 6 or not moves.rows[move] & bit(displaced):
            move -= 1
        mover, column, found = displaced, moves.column[move], move
