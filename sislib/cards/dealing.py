"""Algorithm 1 on the zero-block matrix M_ab, for many samples side by side.

Cards of one value are interchangeable, and so are the positions barred to it. So a partial matching
is known by two counts for each value, and Q^A has one number for each value, its *scale*. Hall's
condition is a_i + b_i <= n: a value that meets it with equality must take every position open to
it. Positions are the algorithm's rows, as in the authors' code.

Each *lane* holds one sample. The loops over lanes have no branches, so the compiler turns them into
vector instructions. They work in single precision, which moves a chance by about 1e-7.
"""

import numpy as np

from ..base.compiled import Array, inlined, kernel, on_stack

LANES = 112  # a multiple of every vector's width, which the paper's B = 100 and 1,000 nearly fill
STEPS_BETWEEN_RESCALINGS = 16  # too few for a weight to leave the range of a float
NO_VALUE = -1

f32, i32, u64 = np.float32, np.int32, np.uint64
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
    a: Array, b: Array, scale: Array, values: Array, weights: Array, rng: np.random.Generator
) -> float:
    """Draw a matching in each lane. Its weight is e^result times its entry of ``weights``.

    The product of the chosen scales is the same for every matching, and is left out.
    """
    place, target = on_stack(f32, (LANES,)), on_stack(f32, (LANES,))
    barred, forced = on_stack(i32, (LANES,)), on_stack(i32, (LANES,))
    mass, weight = on_stack(f32, (LANES,)), on_stack(np.float64, (LANES,))
    for value in range(len(a)):
        own = values[value]
        for lane in range(LANES):
            own.cards[lane], own.bars[lane], own.unseen[lane] = a[value], b[value], 0
    weight[:], forced[:] = 1, NO_VALUE
    stream, log_factor, slack = u64(rng.random() * 2.0**53) << u64(11), 0.0, 0
    for left in range(a.sum(), 0, -1):
        _draw_uniforms(stream + u64(left * LANES), left, place, target)
        slack -= 1  # it falls by at most 1 a step, so it need not be found every time
        if slack <= 0:
            slack = _find_forced(values, left, forced)
        _next_position(values, place, barred)
        _add_up_masses(values, scale, barred, forced, mass)
        for lane in range(LANES):
            weight[lane] *= mass[lane]
            target[lane] *= mass[lane]
        _take_cards(values, barred, target)
        if left % STEPS_BETWEEN_RESCALINGS == 0:
            size = weight[0]
            log_factor += np.log(size)
            for lane in range(LANES):
                weight[lane] *= 1 / size
    for lane in range(LANES):
        weights[lane] = weight[lane]
    return log_factor


@inlined
def _draw_uniforms(first: np.uint64, left: int, place: Array, target: Array) -> None:
    """One of the positions left, and a number in [0, 1), by Steele, Lea and Flood's SplitMix64."""
    for lane in range(LANES):
        bits = (first + u64(lane)) * u64(0x9E3779B97F4A7C15)
        bits = (bits ^ (bits >> u64(30))) * u64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
        bits ^= bits >> u64(31)
        place[lane] = i32(((bits >> u64(32)) * u64(np.uint32(left))) >> u64(32))
        target[lane] = f32(i32(bits & u64(2**24 - 1))) * f32(2.0**-24)


@inlined
def _find_forced(values: Array, left: int, forced: Array) -> int:
    """The value in each lane that has no room to spare. Returns the least room that any has.

    If two have none, each position is barred to one and must take the other, so either will do.
    """
    fullest = i32(0)
    for lane in range(LANES):
        forced[lane] = NO_VALUE
    for value in range(len(values)):
        own = values[value]
        for lane in range(LANES):
            cards, so_far = own.cards[lane], forced[lane]
            needs = i32(cards + own.bars[lane])
            fullest = max(fullest, needs)
            forced[lane] = i32(value) if (needs == i32(left)) & (cards > f32(0)) else so_far
    return int(left - fullest)


@inlined
def _next_position(values: Array, place: Array, barred: Array) -> None:
    """Count along the barred positions to ``place``. Past them all lie the unseen ones."""
    for lane in range(LANES):
        barred[lane] = NO_VALUE
    for value in range(len(values)):
        own = values[value]
        for lane in range(LANES):
            ahead, bars, so_far = place[lane], own.bars[lane], barred[lane]
            is_here = (f32(0) <= ahead) & (ahead < bars)
            barred[lane] = i32(value) if is_here else so_far
            own.bars[lane], place[lane] = bars - f32(1) if is_here else bars, ahead - bars


@inlined
def _add_up_masses(values: Array, scale: Array, barred: Array, forced: Array, mass: Array) -> None:
    for lane in range(LANES):
        tight = forced[lane]
        forced[lane], mass[lane] = i32(NO_VALUE) if tight == barred[lane] else tight, 0
    for value in range(len(values)):
        own, each = values[value], f32(scale[value])
        for lane in range(LANES):
            tight, so_far, more = forced[lane], mass[lane], own.cards[lane] * each
            is_allowed = (tight == i32(NO_VALUE)) | (tight == i32(value))
            is_extendable = is_allowed & (barred[lane] != i32(value))
            own.mass_to_here[lane] = mass[lane] = so_far + (more if is_extendable else f32(0))


@inlined
def _take_cards(values: Array, barred: Array, target: Array) -> None:
    for value in range(len(values)):
        own = values[value]
        for lane in range(LANES):
            sought, is_unseen = target[lane], barred[lane] == i32(NO_VALUE)
            taken = f32(1) if sought < own.mass_to_here[lane] else f32(0)
            own.cards[lane] -= taken
            own.unseen[lane] += taken if is_unseen else f32(0)
            target[lane] = f32(np.inf) if taken else sought
