"""What a run takes over from an earlier release of sislib.

A checkpoint knows a run by its *subject*: the input and the question, but not the sampler. Each
chunk names its *maker*, with whatever must be known of it to use its samples. So a sampler can
change or go, and its samples stay good.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

Identity = tuple[object, ...]
Notes = Mapping[str, Any]  # numbers, strings and arrays
IsSaved = Callable[[Identity], bool]


class Maker(NamedTuple):
    name: str  # makers with one name draw from one law
    notes: Notes


class Former(NamedTuple):
    """A run in format 1, which filed it under one digest of its sampler and its input."""

    identity: Identity
    notes: Notes = MappingProxyType({})


class Subject(NamedTuple):
    identity: Identity
    formerly: Callable[[IsSaved], Former | None] = lambda _: None

    @classmethod
    def of_task(cls, identity: Identity) -> "Subject":
        """For a task that is the only way to answer its question."""
        return cls(identity, lambda is_saved: Former(identity) if is_saved(identity) else None)


class Aim(NamedTuple):
    """When a run is to end."""

    limit: int | None  # the most samples that the caller allows
    identity: Identity | None = None  # runs with one subject and this identity end alike


class Place(NamedTuple):
    """Of a saved chunk."""

    maker: str
    start: int
    size: int


def longest_run(places: Iterable[Place], limit: int | None) -> list[Place]:
    """Chunks that follow one another from the start, as far as they go within the limit.

    A file can hold several runs, whose chunks overlap. Two that start alike share their random
    numbers, so only one may be used. A shorter run has the smaller populations, so where two ways
    end alike, the one with more chunks was the run that ended there.
    """
    starting: dict[int, list[Place]] = defaultdict(list)
    for place in places:
        starting[place.start].append(place)
    count, last = {0: 0}, dict[int, Place]()
    for start in sorted(starting):
        for place in starting[start] if start in count else ():
            end = start + place.size
            if (limit is None or end <= limit) and count[start] + 1 > count.get(end, 0):
                count[end], last[end] = count[start] + 1, place
    run, end = [], max(count)
    while end:
        run.append(last[end])
        end = last[end].start
    return run[::-1]


def sizes_after(done: int, sizes: Iterable[int]) -> Iterator[int]:
    """What is left of a run's chunks when this many samples are done."""
    for size in sizes:
        if size > done:
            yield size - done
        done = max(done - size, 0)
