"""A stream of random bits for each lane, in arithmetic that fits vector instructions.

The generator is Blackman and Vigna's xoshiro128+, which is meant for making 32-bit floats from its
high bits. As they advise, it is seeded by Steele, Lea and Flood's SplitMix64.
"""

import numpy as np

from ..base.compiled import Array, inlined

STATE_WORDS = 4

u32, u64 = np.uint32, np.uint64


@inlined
def seed_streams(streams: Array, seed: np.uint64) -> None:
    """``streams`` has a column for each lane. Seeds below 2^53 share no counter."""
    lanes = streams.shape[1]
    for half in range(2):
        for lane in range(lanes):
            counter = (seed << u64(11)) + u64(half * lanes + lane + 1)
            bits = counter * u64(0x9E3779B97F4A7C15)
            bits = (bits ^ (bits >> u64(30))) * u64(0xBF58476D1CE4E5B9)
            bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
            bits ^= bits >> u64(31)
            streams[2 * half, lane], streams[2 * half + 1, lane] = u32(bits), u32(bits >> u64(32))


@inlined
def next_bits(streams: Array, lane: int) -> np.uint32:
    a, b, c, d = streams[0, lane], streams[1, lane], streams[2, lane], streams[3, lane]
    mixed = u32(d ^ b)
    streams[0, lane], streams[1, lane] = a ^ mixed, a ^ b ^ c
    streams[2, lane] = a ^ c ^ u32(b << u32(9))
    streams[3, lane] = u32(mixed << u32(11)) | u32(mixed >> u32(21))
    return u32(a + d)
