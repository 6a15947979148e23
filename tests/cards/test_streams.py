import numpy as np
from scipy.stats import kstest

from sislib.base.compiled import kernel
from sislib.cards.streams import STATE_WORDS, next_bits, seed_streams


@kernel
def bits_of(streams, steps):
    bits = np.empty((steps, streams.shape[1]), np.uint32)
    for step in range(steps):
        for lane in range(streams.shape[1]):
            bits[step, lane] = next_bits(streams, lane)
    return bits


@kernel
def seeded(seed, lanes):
    streams = np.empty((STATE_WORDS, lanes), np.uint32)
    seed_streams(streams, np.uint64(seed))
    return streams


def test_the_generator_is_xoshiro128_plus():
    """The values are those in the tests of the Rust crate rand_xoshiro."""
    bits = bits_of(np.array([[1], [2], [3], [4]], np.uint32), 7)
    assert bits[:, 0].tolist() == [5, 12295, 25178119, 27286542, 39879690, 1140358681, 3276312097]


def test_neighbouring_seeds_and_lanes_give_unrelated_streams():
    uniforms = np.hstack([bits_of(seeded(seed, 112), 2000) for seed in (0, 1, 2)]) / 2**32
    assert kstest(uniforms.ravel(), "uniform").pvalue > 1e-3
    assert kstest(uniforms[0], "uniform").pvalue > 1e-3
    correlations = np.corrcoef(uniforms.T) - np.eye(uniforms.shape[1])
    assert np.abs(correlations).max() < 5.5 / 2000**0.5
