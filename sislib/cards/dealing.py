"""Algorithm 1 on the zero-block matrix M_ab, for many samples side by side.

Cards of one value are interchangeable, and so are the positions barred to it. So a partial matching
is known by two counts for each value, and Q^A has one number for each value, its *scale*. Hall's
condition is a_i + b_i <= n: a value that meets it with equality must take every position open to
it. Positions are the algorithm's rows, as in the authors' code.

Each *lane* holds one sample. The loops over lanes have no branches, so the compiler turns them into
vector instructions. They update by adding, because a store that may keep the old value becomes a
masked store, which is far slower on some processors. They work in single precision, which
moves a chance by about 1e-7.
"""

import numpy as np

from ..base.compiled import Array, inlined, kernel, on_stack
from .streams import STATE_WORDS, next_bits, seed_streams

LANES = 112  # a multiple of every vector's width, which the paper's B = 100 and 1,000 nearly fill
STEPS_BETWEEN_RESCALINGS = 16  # too few for a weight to leave the range of a float
BEYOND_ANY_MASS = np.float32(1e30)

f32, i32, u32, u64 = np.float32, np.int32, np.uint32, np.uint64
VALUE = np.dtype(
    [
        ("cards", f32, LANES),  # that are left
        ("bars", f32, LANES),  # the positions left that it is barred from
        ("mass_to_here", f32, LANES),  # of the cards that may be chosen, up to this value
        ("unseen", f32, LANES),  # how many of the unseen positions it has taken
    ]
)
VALUE_BYTES, CACHE_LINE = VALUE.itemsize, 64


@kernel
def room_for(values: int) -> Array:
    """Aligned with the cache's lines, since a vector that straddles two is twice as slow."""
    size = values * VALUE_BYTES
    room = np.empty(size + CACHE_LINE, np.uint8)
    first = CACHE_LINE - np.int64(room.ctypes.data % CACHE_LINE)
    return room[first : first + size].view(VALUE)


@kernel
def deal_batch(
    a: Array,
    b: Array,
    scale: Array,
    values: Array,
    weights: Array,
    rng: np.random.Generator,
    counts_unseen: bool,
) -> float:
    """Draw a matching in each lane. Its weight is e^result times its entry of ``weights``.

    The product of the chosen scales is the same for every matching, and is left out. Each value's
    ``unseen`` is filled in only with ``counts_unseen``.
    """
    place, target = on_stack(f32, (LANES,)), on_stack(f32, (LANES,))
    mass = on_stack(f32, (LANES,))
    weight, streams = on_stack(np.float64, (LANES,)), on_stack(u32, (STATE_WORDS, LANES))
    for value in range(len(a)):
        own = values[value]
        for lane in range(LANES):
            own.cards[lane], own.bars[lane], own.unseen[lane] = a[value], b[value], 0
    for lane in range(LANES):
        weight[lane] = 1
    seed_streams(streams, u64(rng.random() * 2.0**53))
    log_factor, slack = 0.0, 0
    for left in range(a.sum(), 0, -1):
        for lane in range(LANES):
            place[lane] = i32((u64(next_bits(streams, lane)) * u64(u32(left))) >> u64(32))
            target[lane] = f32(i32(next_bits(streams, lane) >> u32(8))) * f32(2.0**-24)
        _next_position(values, scale, place, mass)
        for lane in range(LANES):
            target[lane] *= mass[lane]
        slack -= 1  # it falls by at most 1 a step, so it need not be found every time
        if slack <= 0:
            slack = _force_tight(values, scale, left, target, mass)
        for lane in range(LANES):
            weight[lane] *= mass[lane]
        if counts_unseen:  # decided here, so that the loop over lanes has no branch
            _take_cards(values, place, target, True)
        else:
            _take_cards(values, place, target, False)
        if left % STEPS_BETWEEN_RESCALINGS == 0:
            size = weight[0]
            log_factor += np.log(size)
            for lane in range(LANES):
                weight[lane] *= 1 / size
    for lane in range(LANES):
        weights[lane] = weight[lane]
    return log_factor


@inlined
def _next_position(values: Array, scale: Array, place: Array, mass: Array) -> None:
    """Remove the position at ``place``, and add up the masses of the cards that it allows.

    The barred positions come first, value by value. Past them all lie the unseen ones.
    """
    for lane in range(LANES):
        mass[lane] = 0
    for value in range(len(values)):
        own, each = values[value], f32(scale[value])
        for lane in range(LANES):
            ahead, bars, more = place[lane], own.bars[lane], own.cards[lane] * each
            is_barred = (f32(0) <= ahead) & (ahead < bars)
            own.bars[lane], place[lane] = bars - f32(is_barred), ahead - bars
            own.mass_to_here[lane] = mass[lane] = mass[lane] + (f32(0) if is_barred else more)


@inlined
def _force_tight(values: Array, scale: Array, left: int, target: Array, mass: Array) -> int:
    """A value that would not fit in the other positions must take this one.

    Its cards are then the whole mass, and only its ``mass_to_here`` reaches past the target.
    Returns the fewest positions that any value has to spare, with this one counted.
    """
    fullest = i32(0)
    for value in range(len(values)):
        own, each = values[value], f32(scale[value])
        for lane in range(LANES):
            needs, more = i32(own.cards[lane] + own.bars[lane]), own.cards[lane] * each
            fullest, is_forced = max(fullest, needs), needs == i32(left)
            mass[lane] = mass[lane] * f32(not is_forced) + (more if is_forced else f32(0))
            own.mass_to_here[lane] += f32(np.inf) if is_forced else f32(0)
            target[lane] += BEYOND_ANY_MASS if is_forced else f32(0)
    return int(left - fullest)


@inlined
def _take_cards(values: Array, place: Array, target: Array, counts_unseen: bool) -> None:
    """Take the first value whose mass reaches past the target."""
    for value in range(len(values)):
        own = values[value]
        for lane in range(LANES):
            is_taken = target[lane] < own.mass_to_here[lane]
            own.cards[lane] -= f32(is_taken)
            target[lane] += f32(np.inf) if is_taken else f32(0)
            if counts_unseen:
                own.unseen[lane] += f32(is_taken & (place[lane] >= f32(0)))
