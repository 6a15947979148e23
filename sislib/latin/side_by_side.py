"""The paper's sampler of Latin rectangles, for many rectangles side by side.

The law of the rectangles and their weights are those of ``paper/section_4_1_latin_rectangles.py``.
Each row visits the cells in a random order, gives each a uniform choice of its extendable symbols,
and multiplies the weight by their number. As in Algorithm 3, a perfect matching is kept throughout.
A symbol is extendable at a cell if its holder can *give way*: it moves to another symbol, whose
holder moves on in turn, until one of them takes the symbol that the cell has left.

A set of symbols is one machine word. Arrays are indexed by cell and then by *lane*, with one
rectangle in each lane. The loops over lanes have no branches, so the compiler turns them into
vector instructions, on any processor. They update by "or" and "exclusive or", because a store that
may keep the old value becomes a masked store, which is far slower on some processors.
"""

from typing import Any, NamedTuple

import numpy as np

from ..base.compiled import INDEX, Array, bit_count, inlined, kernel, lowest_bit, on_stack

LANES = 128  # more would wait longer for the slowest search, and fewer would start more loops
WIDEST_WORD = 64
RANDOM_WORDS_AT_ONCE = 2**16  # 512 kB, which stays in the cache


class Row(NamedTuple):
    """The row that is being drawn, with its cells in the order of their visits."""

    column: Array  # where the cell stands in the rectangle
    allowed: Array  # the symbols that its column lacks
    held: Array  # its symbol in the matching, as a set of one
    refuge: Array  # symbols that it can move to, if it must give way
    formerly: Array  # its symbol before anyone gave way


class Lanes(NamedTuple):
    """Sets of symbols, one for each lane."""

    unused: Array
    wanted: Array
    freeable: Array  # vacant, or held by a cell that can give way
    before: Array  # the last value of whichever set is changing
    chosen: Array


def latin_rectangles(
    k: int, n: int, samples: int, rng: np.random.Generator, *, keep: bool
) -> tuple[Array, Array]:
    """Weighted k × n rectangles, for n up to 64. Without ``keep``, only their log weights."""
    word = np.promote_types(np.min_scalar_type(2**n - 1), np.uint16)
    bits = np.random.SFC64(rng.integers(2**63, size=4))  # the quickest of NumPy's generators
    batches, drawn = -(-samples // LANES), min(k, n - 1)
    rectangles = np.empty((batches, LANES * keep, k, n), np.uint8)
    log_weights = np.zeros((batches, LANES))
    at_once = max(RANDOM_WORDS_AT_ONCE // (k * n * LANES), 1)
    for first in range(0, batches, at_once):
        some = slice(first, first + at_once)
        shape = len(log_weights[some]), drawn, 2, n, LANES
        uniforms = bits.random_raw(np.prod(shape) // 2).view(np.uint32).reshape(shape)
        _draw_batches(word.type(2**n - 1), uniforms, log_weights[some], rectangles[some])
    return rectangles.reshape(-1, k, n)[:samples], log_weights.ravel()[:samples]


@kernel
def _draw_batches(symbols: Any, uniforms: Array, log_weights: Array, rectangles: Array) -> None:
    n, word = rectangles.shape[3], np.asarray(symbols).dtype
    row = Row(
        on_stack(np.uint8, (WIDEST_WORD, LANES))[:n],
        on_stack(word, (WIDEST_WORD, LANES))[:n],
        on_stack(word, (WIDEST_WORD, LANES))[:n],
        on_stack(word, (WIDEST_WORD, LANES))[:n],
        on_stack(word, (WIDEST_WORD, LANES))[:n],
    )
    lanes = Lanes(
        on_stack(word, (LANES,)),
        on_stack(word, (LANES,)),
        on_stack(word, (LANES,)),
        on_stack(word, (LANES,)),
        on_stack(word, (LANES,)),
    )
    weight, ways = on_stack(np.float64, (LANES,)), on_stack(word, (LANES,))
    weight[:] = 1
    for batch in range(len(log_weights)):
        for cell in range(n):
            row.column[cell], row.allowed[cell] = cell, symbols
        for depth in range(rectangles.shape[2]):
            if depth == n - 1:  # each column lacks one symbol
                row.held[:] = row.allowed
            elif depth == 0:  # any order is extendable, and the shuffle makes it uniform
                _shuffle(row, uniforms[batch, depth, 0])
                for cell in range(n):
                    row.held[cell] = np.uint64(1) << np.uint64(cell)
                    weight *= n - cell
            else:
                _shuffle(row, uniforms[batch, depth, 0])
                _match_somehow(row, lanes, symbols)
                _match_at_random(row, lanes, symbols, uniforms[batch, depth, 1], ways, weight)
            _remove_row(row, rectangles[batch], depth)
            if weight.max() > 1e200 or depth == rectangles.shape[2] - 1:
                log_weights[batch] += np.log(weight)
                weight[:] = 1


@inlined
def _match_somehow(row: Row, lanes: Lanes, symbols: int) -> None:
    """Add the cells one by one, the last first. A regular graph has a perfect matching."""
    unused, wanted, freeable, _, chosen = lanes
    for lane in range(LANES):
        unused[lane] = symbols
    for cell in range(len(row.held) - 1, -1, -1):
        for lane in range(LANES):
            freeable[lane], wanted[lane] = unused[lane], row.allowed[cell, lane]
        _find_freeable(row, lanes, cell, False)
        for lane in range(LANES):
            vacant = wanted[lane] & unused[lane]
            chosen[lane] = _lowest(row, vacant if vacant else wanted[lane] & freeable[lane])
        _take(row, lanes, cell, unused)
        for lane in range(LANES):
            unused[lane] ^= chosen[lane]


@inlined
def _match_at_random(
    row: Row, lanes: Lanes, symbols: int, uniforms: Array, ways: Array, weight: Array
) -> None:
    """Algorithm 1 with a constant Q. The last cell has no choice."""
    unused, wanted, freeable, before, chosen = lanes
    word = ways.dtype.type
    for lane in range(LANES):
        unused[lane] = symbols
    for cell in range(len(row.held) - 1):
        for lane in range(LANES):
            freeable[lane] = row.held[cell, lane]
            wanted[lane] = row.allowed[cell, lane] & unused[lane]
        _find_freeable(row, lanes, cell, True)
        most = word(0)
        for lane in range(LANES):
            chosen[lane] = wanted[lane] & freeable[lane]  # the extendable symbols
            ways[lane] = bit_count(np.uint64(chosen[lane]))
        for lane in range(LANES):
            weight[lane] *= np.int32(ways[lane])
            ways[lane] = _below(ways[lane], uniforms[cell, lane])
            most = max(most, ways[lane])
        for skipped in range(most):  # pass over a random number of them, and take the next
            for lane in range(LANES):
                rest = word(chosen[lane] ^ _lowest(row, chosen[lane]))
                chosen[lane] = rest if word(skipped) < ways[lane] else chosen[lane]
        for lane in range(LANES):
            chosen[lane], before[lane] = _lowest(row, chosen[lane]), row.held[cell, lane]
            unused[lane] ^= chosen[lane]
        _take(row, lanes, cell, before)


@inlined
def _find_freeable(row: Row, lanes: Lanes, cell: int, needs_all: bool) -> None:
    """Grow ``freeable`` from the vacant symbols, until it has all of the wanted ones, or one."""
    _, wanted, freeable, before, _ = lanes
    word = wanted.dtype.type
    for lane in range(LANES):
        before[lane] = 0
    for other in range(cell + 1, len(row.held)):
        for lane in range(LANES):
            row.refuge[other, lane] = 0
    while True:
        unsettled = word(0)
        for lane in range(LANES):
            found, growth = word(wanted[lane] & freeable[lane]), word(freeable[lane] ^ before[lane])
            is_done = found == wanted[lane] if needs_all else found != word(0)
            unsettled = word(unsettled | (word(0) if is_done else growth))
            before[lane] = freeable[lane]
        if not unsettled:
            return
        for other in range(cell + 1, len(row.held)):
            for lane in range(LANES):
                own, free = row.held[other, lane], freeable[lane]
                refuge = word(row.allowed[other, lane] & free)
                row.refuge[other, lane] |= word(0) if word(own & free) else refuge
                freeable[lane] = word(free | own) if refuge else free


@inlined
def _take(row: Row, lanes: Lanes, cell: int, vacant: Array) -> None:
    """The cell takes ``chosen``, and others give way. ``chosen`` ends as the vacancy they fill."""
    chosen, word = lanes.chosen, vacant.dtype.type
    for lane in range(LANES):
        row.held[cell, lane] = chosen[lane]
    if _is_vacant(chosen, vacant):
        return
    for other in range(cell + 1, len(row.held)):
        for lane in range(LANES):
            row.formerly[other, lane] = row.held[other, lane]
    while not _is_vacant(chosen, vacant):
        for other in range(len(row.held) - 1, cell, -1):
            for lane in range(LANES):
                taken, refuge = chosen[lane], _lowest(row, row.refuge[other, lane])
                move = word(taken ^ refuge) if row.formerly[other, lane] == taken else word(0)
                row.held[other, lane] ^= move
                chosen[lane] ^= move


@inlined
def _is_vacant(chosen: Array, vacant: Array) -> bool:
    word = vacant.dtype.type
    contested = word(0)
    for lane in range(LANES):
        contested = word(contested | (chosen[lane] & ~vacant[lane]))
    return not contested


@inlined
def _shuffle(row: Row, uniforms: Array) -> None:
    column, allowed = row.column, row.allowed
    for cell in range(1, len(allowed)):
        for lane in range(LANES):
            other = _below(cell + 1, uniforms[cell, lane])
            allowed[cell, lane], allowed[other, lane] = allowed[other, lane], allowed[cell, lane]
            column[cell, lane], column[other, lane] = column[other, lane], column[cell, lane]


@inlined
def _remove_row(row: Row, rectangles: Array, depth: int) -> None:
    for cell in range(len(row.held)):
        for lane in range(LANES):
            row.allowed[cell, lane] ^= row.held[cell, lane]
        for lane in range(len(rectangles)):
            symbol = lowest_bit(np.uint64(row.held[cell, lane]))
            rectangles[lane, depth, row.column[cell, lane]] = symbol


@inlined
def _below(count: Any, uniform: Any) -> Any:
    """One of 0 to count - 1, from 32 random bits. Each chance is right to within 2^-32."""
    return INDEX((np.uint64(INDEX(count)) * np.uint64(uniform)) >> np.uint64(32))


@inlined
def _lowest(row: Row, symbols: Any) -> Any:
    word = row.held.dtype.type
    return word(word(symbols) & word(~symbols + word(1)))
