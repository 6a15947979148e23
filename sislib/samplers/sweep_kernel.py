"""One population of the sweep: row after row, weigh the moves, merge equal states, and thin.

Most moves are far too light to survive the thinning, and merging them would take most of the time.
So they are thinned once before it, by the same unbiased rule.

On a long ring, a state has one more word, which holds its sector. Each sector's weights are held
on a scale of their own, so it keeps its share of the population however far behind it is.
"""

from typing import NamedTuple

import numpy as np

from ..base.compiled import INDEX, Array, bit, bit_count, inlined, kernel, vector_sum, vectorised
from ..exact.frontier import Route, merge_equal
from .look_ahead import EVERY_MOVE, Chances, Couplings

BATCH = 200  # states whose moves are weighed together, so that they fit the nearest cache
FAINT_MOVE = 0.3  # as a share of the last threshold; it added no variance on boxes or tracks
LEAST_WEIGHT = 1e-300  # lighter moves are always thinned, so that none fades away
CHANCE_BITS = 52  # thinning adds up chances as integers, which is quicker
CERTAIN = 1 << CHANCE_BITS


class Work(NamedTuple):
    """For one batch of states."""

    taken: Array  # [slot, state]: 1 or 0
    common: Array  # [state]: the part of a move's weight that all the row's options share
    moves: Array  # [option, state]: the weight of each move
    faint: Array  # [state]: the weight below which its moves are thinned
    kept: Array  # the moves to make, each as option << 32 | state


class Sectors(NamedTuple):
    """A state's sector is its winding so far, plus ``per_taken`` for each open column it took."""

    winding: Array  # [edge]: what taking it adds
    windings: int  # how many there are
    per_taken: int  # ``windings`` if vertices may stay unmatched; or else the count is fixed, and 0
    share: Array  # [sector]: of the population, in proportion


@kernel
def sweep(
    route: Route,
    chances: Chances,
    couplings: Couplings | None,
    sectors: Sectors | None,
    width: int,
    rng: np.random.Generator,
) -> Array:
    """The log of the final weight of each sector. What is None is not even compiled."""
    degree = np.diff(route.start).max()
    work = Work(
        np.empty((64 * route.words, BATCH)),
        np.empty(BATCH),
        np.empty((degree, BATCH)),
        np.empty(BATCH),
        np.empty(degree * BATCH + 1, np.int64),
    )
    words = route.words + (sectors is not None)
    states, weights = np.zeros((1, words), np.uint64), np.ones(1)
    log_total, log_scale, threshold = 0.0, np.zeros(1), 0.0
    for step in range(len(route.start) - 1):
        edges = range(route.start[step], route.start[step + 1])
        most = len(states) * len(edges)
        reached, moved, moves = np.empty((most, words), np.uint64), np.empty(most), 0
        watched = _watched(route, couplings, step)
        for first in range(0, len(states), BATCH):
            batch, before = states[first : first + BATCH], weights[first : first + BATCH]
            _unpack(batch, watched, work)
            _weigh_waiting(route, chances, edges, before, work)
            if couplings is not None:
                _couple(couplings, step, len(batch), work, are_common=True)
            _weigh_moves(route, chances, edges, len(batch), work)
            if couplings is not None:
                _couple(couplings, step, len(batch), work, are_common=False)
            _set_faint(sectors, edges, before, FAINT_MOVE * threshold, work)
            kept = _thin_moves(len(edges), len(batch), rng.random(), work)
            _move(route, edges, batch, work, reached[moves:], moved[moves : moves + kept])
            if sectors is not None:
                _note_sectors(sectors, edges, batch, work, reached[moves : moves + kept])
            moves += kept
        if moves == 0:
            return np.full(len(log_scale), -np.inf)
        if sectors is not None:
            log_scale = _rescaled(sectors, log_scale, reached[:moves], moved)
        states, weights = _merged(reached[:moves], moved[:moves])
        total = vector_sum(weights)
        log_total += np.log(total)
        weights /= total
        if len(states) > width:
            threshold = threshold_for(weights, width)
            kept = thin(states, weights, threshold, rng.random())
            states, weights = states[:kept], weights[:kept]
        elif 2 * len(states) < width:
            threshold = 0.0  # there is room for every move again
    logs = np.full(len(log_scale), -np.inf)
    for state, sector in enumerate(states[:, -1]):  # no column is open, so a sector is one state
        logs[sector] = log_total + log_scale[sector] + np.log(weights[state])
    return logs


@kernel
def _watched(route: Route, couplings: Couplings | None, step: int) -> Array:
    """The slots on which this step's weights depend."""
    watched = np.zeros(64 * route.words, np.bool_)
    for edge in range(route.start[step], route.start[step + 1]):
        watched[route.slot[edge]] = True
    if couplings is not None:
        for term in range(couplings.start[step], couplings.start[step + 1]):
            watched[couplings.one[term]] = watched[couplings.other[term]] = True
    return np.flatnonzero(watched)


@inlined
def _unpack(states: Array, slots: Array, work: Work) -> None:
    for slot in slots:
        word, mask, taken = INDEX(slot >> 6), bit(slot), work.taken[slot]
        for state in range(len(states)):
            taken[state] = 1.0 if states[state, word] & mask else 0.0


@inlined
def _weigh_waiting(
    route: Route, chances: Chances, edges: range, weights: Array, work: Work
) -> None:
    """As if every free column waited. The one that does not is put right by its odds."""
    for state in range(len(weights)):
        work.common[state] = weights[state]
    for edge in edges:
        if not route.closes[edge]:
            taken, wait = work.taken[route.slot[edge]], chances.wait[edge]
            for state in range(len(weights)):
                work.common[state] *= max(taken[state], wait)


@inlined
def _weigh_moves(route: Route, chances: Chances, edges: range, size: int, work: Work) -> None:
    for edge in edges:
        taken, moves = work.taken[route.slot[edge]], work.moves[edge - edges.start]
        odds = chances.pick[edge] / (1.0 if route.closes[edge] else chances.wait[edge])
        for state in range(size):
            moves[state] = work.common[state] * odds * (1 - taken[state])
    for closing in edges:  # a free column that closes here rules out every other move
        for edge in edges:
            if not route.closes[closing]:
                break
            taken, moves = work.taken[route.slot[closing]], work.moves[edge - edges.start]
            for state in range(size if edge != closing else 0):
                moves[state] *= taken[state]


@inlined
def _couple(couplings: Couplings, step: int, size: int, work: Work, are_common: bool) -> None:
    """Apply the step's terms that are common to every move, or else those of single options."""
    for term in range(couplings.start[step], couplings.start[step + 1]):
        option, factor = couplings.option[term], couplings.factor[term]
        if (option == EVERY_MOVE) == are_common:
            one, other = work.taken[couplings.one[term]], work.taken[couplings.other[term]]
            weights = work.common if are_common else work.moves[option]
            for state in range(size):
                both = one[state] * other[state]
                weights[state] *= 1 - both + both * factor


@inlined
def _set_faint(
    sectors: Sectors | None, edges: range, weights: Array, share: float, work: Work
) -> None:
    """A share of the growth that the step brings.

    A move that is faint beside those of another sector may be all that its own has. So there, each
    state has its own growth, and no move is thinned where one can change sector.
    """
    after = work.faint[: len(weights)]
    for state in range(len(weights)):
        after[state] = 0.0
    for edge in edges:
        moves = work.moves[edge - edges.start]
        for state in range(len(weights)):
            after[state] += moves[state]
        if sectors is not None:
            share *= not (sectors.per_taken or sectors.winding[edge])
    shared = vector_sum(after) / vector_sum(weights)
    for state in range(len(weights)):
        growth = shared if sectors is None else after[state] / max(weights[state], LEAST_WEIGHT)
        work.faint[state] = max(share * growth, LEAST_WEIGHT)


@inlined
def _thin_moves(options: int, size: int, uniform: float, work: Work) -> int:
    """List each move with probability min(1, weight / faint), by systematic sampling."""
    credit, kept = int(uniform * CERTAIN), 0
    for state in range(size):
        scale = 1 / work.faint[INDEX(state)]
        for option in range(options):
            credit += int(min(work.moves[INDEX(option), INDEX(state)] * scale, 1.0) * CERTAIN)
            work.kept[INDEX(kept)] = option << 32 | state
            kept += credit >> CHANCE_BITS
            credit &= CERTAIN - 1
    return kept


@inlined
def _move(
    route: Route, edges: range, states: Array, work: Work, reached: Array, weights: Array
) -> None:
    """Write out the listed moves' new states and weights."""
    for word in range(route.words):
        still_open = ~np.uint64(0)
        for edge in edges:
            is_last = route.closes[edge] or (len(route.lapses) > 0 and route.lapses[edge])
            if is_last and route.slot[edge] >> 6 == word:
                still_open &= ~bit(route.slot[edge])
        for move in range(len(weights)):
            option, state = INDEX(work.kept[move] >> 32), INDEX(work.kept[move])
            slot = route.slot[INDEX(edges.start + option)]
            newly_taken = bit(slot) * np.uint64(slot >> 6 == word)
            reached[move, word] = (states[state, word] | newly_taken) & still_open
    for move in range(len(weights)):
        option, state = INDEX(work.kept[move] >> 32), INDEX(work.kept[move])
        weights[move] = max(work.moves[option, state], work.faint[state])


@inlined
def _note_sectors(
    sectors: Sectors, edges: range, states: Array, work: Work, reached: Array
) -> None:
    """For now, the last word of each new state is its parent's sector << 32 | its own."""
    for move in range(len(reached)):
        parent = INDEX(states[INDEX(work.kept[move]), -1])
        sector = parent % INDEX(sectors.windings) if sectors.per_taken else parent
        sector += sectors.winding[INDEX(edges.start + (work.kept[move] >> 32))]
        for word in range(reached.shape[1] - 1):
            sector += sectors.per_taken * bit_count(reached[move, word])
        reached[move, -1] = np.int64(parent) << 32 | sector


@kernel
def _rescaled(sectors: Sectors, log_scale: Array, reached: Array, weights: Array) -> Array:
    """Make each sector's weights add up to its share, and return the logs of the new scales.

    A share grows by up to 1 as its sector nears the lead, for that sector most often wins.
    """
    new_scale, total = np.full(len(sectors.share), -np.inf), np.zeros(len(sectors.share))
    for move in range(len(reached)):
        parent, sector = INDEX(reached[move, -1] >> 32), INDEX(reached[move, -1])
        new_scale[sector] = max(new_scale[sector], log_scale[parent])
    for move in range(len(reached)):
        parent, sector = INDEX(reached[move, -1] >> 32), INDEX(reached[move, -1])
        if log_scale[parent] < new_scale[sector]:
            weights[move] *= np.exp(log_scale[parent] - new_scale[sector])
        reached[move, -1] = sector
        total[sector] += weights[move]
    top = -np.inf
    for sector in range(len(total)):
        new_scale[sector] += np.log(total[sector])
        top = max(top, new_scale[sector])
    for sector in range(len(total)):
        share = sectors.share[sector] + np.exp(new_scale[sector] - top)
        new_scale[sector] -= np.log(share)
        total[sector] = share / total[sector]
    for move in range(len(reached)):
        weights[move] *= total[reached[move, -1]]
    return new_scale


@kernel
def _merged(states: Array, weights: Array) -> tuple[Array, Array]:
    number = np.empty(len(states), INDEX)
    distinct = merge_equal(states, number, np.zeros(4 << int(np.log2(len(states) + 1)), INDEX))
    merged = np.zeros(distinct)
    for move in range(len(number)):
        merged[number[move]] += weights[move]
    return states[:distinct], merged


@vectorised
def threshold_for(weights: Array, width: int) -> float:
    """One that keeps at most about ``width`` states. The weights sum to 1."""
    threshold = 1 / width
    for _ in range(2):  # approaches the threshold that keeps ``width``; any value is unbiased
        heavy, light_mass = 0, 0.0
        for state in range(len(weights)):
            heavy += weights[state] >= threshold
            light_mass += weights[state] if weights[state] < threshold else 0.0
        if light_mass > 0 and heavy < width:
            threshold = max(light_mass / (width - heavy), LEAST_WEIGHT)
    return threshold


@kernel
def thin(states: Array, weights: Array, threshold: float, uniform: float) -> int:
    """Keep each state with probability min(1, weight / threshold), and move it to the front."""
    scale, credit, kept = 1 / threshold, int(uniform * CERTAIN), 0
    for state in range(len(states)):
        credit += int(min(weights[state] * scale, 1.0) * CERTAIN)
        for word in range(states.shape[1]):
            states[INDEX(kept), word] = states[state, word]
        weights[INDEX(kept)] = max(weights[state], threshold)
        kept += credit >> CHANCE_BITS
        credit &= CERTAIN - 1
    return kept
