"""Match the rows in a fixed order, remembering only what the remaining rows can feel.

A column is open from its first row to its last. Two partial matchings that use the same open
columns can be completed in the same ways, so they are one state. With a good order few columns
are open at a time and there are few states. ``route_law`` follows all of them; ``sweep`` a sample.
Every row is matched, and so is every column that is not marked optional.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.special import logsumexp

from ..base.compiled import INDEX, Array, bit, contains, discard, inlined, kernel
from ..graphs.bordered import Problem
from ..graphs.padding import padded_logs


class Route(NamedTuple):
    """The matrix's entries with the rows reordered: step t has ``start[t]:start[t + 1]``."""

    start: Array
    entry: Array  # the position in the matrix's data
    column: Array
    slot: Array  # the column's bit in a state; closed columns hand theirs on
    closes: Array  # is this the last row of a column that must be matched?
    open_columns: Array  # how many there are after each step
    words: int  # in a state
    lapses: Array = np.empty(0, bool)  # as ``closes``, for optional columns; empty if none are


class Step(NamedTuple):
    """One row matched in every way, as ``advance`` gives it."""

    number: int
    states: Array  # before it
    reached: Array
    source: Array
    target: Array
    edge: Array


def walk(route: Route, first: int = 0, states: Array | None = None) -> Iterator[Step]:
    """The steps from this one on. Each is worked out only when it is asked for."""
    states = np.zeros((1, route.words), np.uint64) if states is None else states
    for number in range(first, len(route.start) - 1):
        step = Step(number, states, *advance(route, number, states))
        yield step
        states = step.reached


def best_route(block: Problem) -> tuple[Problem, Route]:
    """The block or its transpose, whichever keeps fewer columns open, and the route for it."""
    if not block.has_border:
        return block, route_of(block)
    routes = [(side, route_of(side)) for side in (block, block.transposed())]
    return min(routes, key=lambda pair: np.logaddexp2.reduce(pair[1].open_columns * 0.75))


def route_of(block: Problem, order: Array | None = None) -> Route:
    padded = padded_logs(block.with_weights(np.zeros(len(block)), in_logs=True))
    optional = np.zeros(padded.shape[1], bool)
    optional[padded.indices[padded.indptr[block.rows] :]] = True
    return plan_route(padded[: block.rows] if block.has_border else padded, optional, order)


def plan_route(
    matrix: sparse.csr_array, optional: Array | None = None, order: Array | None = None
) -> Route:
    """In this order; or in the one, of a few, with fewest columns open at its worst stretch."""
    routes = (_route_in(each, matrix) for each in (_orders(matrix) if order is None else [order]))
    route = min(routes, key=lambda route: logsumexp(route.open_columns / 2))
    if optional is None or not optional.any():
        return route
    is_optional = optional[route.column]
    return route._replace(closes=route.closes & ~is_optional, lapses=route.closes & is_optional)


def _route_in(order: Array, matrix: sparse.csr_array) -> Route:
    degrees = np.diff(matrix.indptr)[order]
    start = np.append(0, degrees.cumsum())
    entry = np.arange(matrix.nnz) + np.repeat(matrix.indptr[order] - start[:-1], degrees)
    start, column = start.astype(INDEX), matrix.indices[entry].astype(INDEX)
    return Route(start, entry, column, *_assign_slots(start, column, matrix.shape[1]))


def banded_order(matrix: sparse.csr_array) -> Array:
    """An order of the rows in which those that share a column stay close together."""
    bipartite = sparse.block_array([[None, matrix], [matrix.T, None]], format="csr")
    order: Array = reverse_cuthill_mckee(bipartite, symmetric_mode=True)
    return order[order < matrix.shape[0]]


def _orders(matrix: sparse.csr_array) -> list[Array]:
    banded, by_column = banded_order(matrix), matrix.T.tocsr()
    lists = tuple(a.astype(np.int64) for m in (matrix, by_column) for a in (m.indptr, m.indices))
    greedy = (_greedy_order(lists, np.argsort(ties)) for ties in (banded, banded[::-1]))
    return [np.arange(matrix.shape[0]), banded, *greedy]


@kernel
def _greedy_order(lists: tuple[Array, ...], rank: Array) -> Array:
    """Among rows beside an open column, take next the one that opens fewest, net of closings."""
    row_start, columns, column_start, rows = lists
    n = len(rank)
    growth = row_start[1:] - row_start[:-1]
    rows_left = column_start[1:] - column_start[:-1]
    opened, done = np.zeros(len(rows_left), np.bool_), np.zeros(n, np.bool_)
    heap = [(len(opened) + 1, rank[row], row) for row in range(n)]
    heapq.heapify(heap)
    order = np.empty(n, np.int64)
    for step in range(n):
        row = heapq.heappop(heap)[2]
        while done[row]:
            row = heapq.heappop(heap)[2]
        order[step], done[row] = row, True
        for column in columns[row_start[row] : row_start[row + 1]]:
            rows_left[column] -= 1
            gain = int(not opened[column]) + int(rows_left[column] == 1)
            opened[column] = True
            if gain:
                for other in rows[column_start[column] : column_start[column + 1]]:
                    growth[other] -= gain
                    heapq.heappush(heap, (growth[other], rank[other], other))
    return order


@kernel
def _assign_slots(start: Array, column: Array, n: int) -> tuple[Array, Array, Array, int]:
    """The fields of a route from ``slot`` to ``words``."""
    last_edge, slot_of = np.zeros(n, np.int64), np.full(n, -1)
    for edge in range(len(column)):
        last_edge[column[edge]] = edge
    slot, closes = np.empty(len(column), INDEX), np.empty(len(column), np.bool_)
    spare, spares, width = np.empty(n, np.int64), 0, 0
    open_columns = np.empty(len(start) - 1, np.int64)
    for step in range(len(start) - 1):
        for edge in range(start[step], start[step + 1]):
            if slot_of[column[edge]] < 0 and spares:
                slot_of[column[edge]], spares = spare[spares - 1], spares - 1
            elif slot_of[column[edge]] < 0:
                slot_of[column[edge]], width = width, width + 1
            slot[edge], closes[edge] = slot_of[column[edge]], last_edge[column[edge]] == edge
        for edge in range(start[step], start[step + 1]):
            if closes[edge]:
                spare[spares], spares = slot[edge], spares + 1
        open_columns[step] = width - spares
    return slot, closes, open_columns, width // 64 + 1


@kernel
def advance(route: Route, step: int, states: Array) -> tuple[Array, Array, Array, Array]:
    """Match one more row in every way.

    Returns the distinct new states and the moves: move k leads from ``source[k]`` by
    ``edge[k]`` to ``target[k]``. A state is the bitset of open columns that are taken.
    """
    first, last = route.start[step], route.start[step + 1]
    most = len(states) * (last - first)
    reached = np.empty((most, route.words), np.uint64)
    source, target, edge = np.empty(most, INDEX), np.empty(most, INDEX), np.empty(most, INDEX)
    moves = 0
    for parent in range(len(states)):
        state = states[parent]
        # A free column that closes here must be taken now; two of them are a dead end.
        low, high, urgent = first, last, 0
        for option in range(first, last):
            if route.closes[option] and not contains(state, route.slot[option]):
                low, high, urgent = option, option + 1, urgent + 1
        for option in range(low, high if urgent < 2 else low):
            child = reached[INDEX(moves)]
            for word in range(route.words):
                child[word] = state[word]
            child[route.slot[option] >> 6] |= bit(route.slot[option])
            source[INDEX(moves)], edge[INDEX(moves)] = parent, option
            moves += not contains(state, route.slot[option])
    for option in range(first, last):
        if route.closes[option] or (len(route.lapses) and route.lapses[option]):
            for move in range(moves):
                discard(reached[move], route.slot[option])
    table = np.zeros(4 << int(np.log2(moves + 1)), INDEX)
    distinct = merge_equal(reached[:moves], target, table)
    return reached[:distinct], source[:moves], target[:moves], edge[:moves]


@inlined
def merge_equal(states: Array, number: Array, table: Array) -> int:
    """Move the distinct states to the front, numbering each; ``table`` hashes to number + 1."""
    distinct, words = 0, states.shape[1]
    for index in range(len(states)):
        code = np.uint64(0)
        for word in range(words):
            code = (code ^ states[index, word]) * np.uint64(0x9E3779B97F4A7C15)
            code ^= code >> np.uint64(32)
        place = INDEX((code * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)) & (len(table) - 1)
        while table[place] and not _equal(states, INDEX(table[place] - 1), index):
            place = (place + 1) & (len(table) - 1)
        if not table[place]:
            for word in range(words):
                states[INDEX(distinct), word] = states[index, word]
            distinct += 1
            table[place] = distinct
        number[index] = table[place] - 1
    return distinct


@inlined
def _equal(states: Array, one: int, other: int) -> bool:
    difference = np.uint64(0)
    for word in range(states.shape[1]):
        difference |= states[one, word] ^ states[other, word]
    return difference == 0
