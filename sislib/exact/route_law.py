"""The exact law of a narrow block's matchings, from the moves of the frontier.

A matching is a path through the frontier's states. The forward pass gives each move its share of
the weight that reaches its target. Read backwards, the shares are the steps of a random path with
exactly the right law: letting the chances flow back along them gives every marginal, and following
one gives a draw. Nothing is subtracted, so small chances keep their digits.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..base.compiled import Array, contains, kernel
from ..graphs.bordered import Problem
from ..graphs.numbers import EPSILON
from .frontier import Route, Step, best_route, walk
from .integers import bits_bound
from .method import Method, Question, Request

MOST_MOVES_AT_ONCE = 2.5e6  # times the words of a state: about 100 MB
MOST_MOVES_KEPT = 8e6  # 200 MB; earlier stretches are computed again when their turn comes
MOVES_TO_FORESEE = 2e4  # enough in one step to foresee the widest
MOST_MEAN_DEGREE = 48  # no order keeps the states few if rows and columns alike have more entries
PATIENT_SECONDS = 15.0  # given so long, a route is not dropped just for looking set to grow wide
# Measured on boards and bands.
SECONDS_TO_PLAN = 1e-3
SECONDS_PER_STEP = 3e-5
SECONDS_PER_MOVE = 2.5e-8
SECONDS_PER_INTEGER_MOVE = 1e-7  # and as much again for every 5,000 bits
GAUSSIAN_MOVE = 20  # its cost, in integer ones
MOST_INTEGER_SECONDS = 60


class Layer(NamedTuple):
    """The states before a step."""

    step: int
    states: Array
    log_weights: Array
    errors: Array = np.zeros(1)  # a bound on the rounding in each of those


class Moves(NamedTuple):
    step: int
    states: Array  # before it
    source: Array
    target: Array
    edge: Array
    share: Array


@dataclass(frozen=True, eq=False)
class RouteLaw(Method):
    block: Problem
    route: Route
    log_entries: Array  # along the route, over the column's weight when unmatched and the row's top
    log_total: float
    stretches: list[Layer]  # where each begins
    last_stretch: list[Moves]  # kept only for chances and draws
    moves: int
    rounding: float = 0.0
    seconds: float = 0.0

    @property
    def seconds_to_prepare(self) -> float:
        each = SECONDS_PER_MOVE if len(self.stretches) > 1 else 2e-9
        return self.moves * each + self.block.rows * SECONDS_PER_STEP / 4

    @property
    def seconds_each(self) -> float:
        return 3e-8 * self.block.rows

    def total(self) -> Any:
        block, route, real = self.block, self.route, len(self.route.entry)
        entries, spare = block.weight[route.entry], np.ones(route.column.max() + 1, object)
        spare[block.column[real:]] = block.weight[real:]
        ways = np.ones(1, object)
        for step in walk(route):
            first, last = route.start[step.number : step.number + 2].tolist()
            arriving = ways[step.source]
            if (entries[first:last] != 1).any():
                arriving *= entries[step.edge]
            for option in first + np.flatnonzero(route.lapses[first:last]):
                if (weight := spare[route.column[option]]) != 1:
                    word, place = divmod(int(route.slot[option]), 64)
                    is_free = step.states[step.source, word] >> np.uint64(place) & np.uint64(1) == 0
                    arriving[is_free & (step.edge != option)] *= weight
            ways = np.zeros(len(step.reached), object)
            np.add.at(ways, step.target, arriving)
        return ways[0]

    def chances(self) -> Array:
        route, chance = self.route, np.ones(1)
        taken, left = np.zeros(len(route.entry)), np.zeros(len(route.entry))
        watched = np.flatnonzero(route.lapses)
        watched = watched[route.column[watched] < self.block.columns]
        first = np.searchsorted(watched, route.start)
        for moves in self._backwards():
            lapsing = watched[first[moves.step] : first[moves.step + 1]]
            chance = _flow_back(chance, *moves[1:], lapsing, route.slot, taken, left)
        by_column = watched[np.argsort(route.column[watched])]
        return np.append(taken[np.argsort(route.entry)], left[by_column])

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        state, edges = np.zeros(size, np.int64), np.empty((self.block.rows, size), np.int32)
        for moves in self._backwards():
            _step_back(state, *moves[2:], rng.random(size), edges[moves.step])
        return self.block.entry[self.route.entry][edges.T]

    def listed(self, most: int) -> Array | None:
        """Every matching, as ``draw`` gives them; None if there are too many."""
        state, choices = np.zeros(1, np.int64), []
        for moves in self._backwards():
            arriving = np.bincount(moves.target)
            if (ways := arriving[state]).sum() > most:
                return None
            path = np.repeat(np.arange(len(state)), ways)
            place = np.arange(len(path)) + (np.cumsum(arriving)[state] - np.cumsum(ways))[path]
            move = np.argsort(moves.target, kind="stable")[place]
            state = moves.source[move]
            choices.append((path, moves.edge[move]))
        own, edges = np.arange(len(state)), []
        for path, edge in reversed(choices):
            edges.append(edge[own])
            own = path[own]
        return self.block.entry[self.route.entry][np.transpose(edges)]

    def _backwards(self) -> Iterator[Moves]:
        yield from reversed(self.last_stretch)
        for layer, following in zip(self.stretches[-2::-1], self.stretches[:0:-1], strict=True):
            steps = _forward(self.route, self.log_entries, layer)
            length = following.step - layer.step
            stretch = [_kept(step, share) for step, share, _, _ in islice(steps, length)]
            while stretch:
                yield stretch.pop()


def forecast(block: Problem, request: Request, seconds_to_beat: float) -> RouteLaw | None:
    """The forecast is the forward pass itself, given up as soon as it would overspend."""
    mean_degree = len(block) / max(block.rows, block.columns)
    if seconds_to_beat < SECONDS_TO_PLAN or mean_degree > MOST_MEAN_DEGREE:
        return None
    question, seconds_per_move = request.question, SECONDS_PER_MOVE
    if question is Question.TOTAL:
        seconds_to_beat = min(seconds_to_beat, MOST_INTEGER_SECONDS)
        is_real = type(block.weight[0]) is int
        bits, cost = (bits_bound(block), 1) if is_real else (53 * block.rows, GAUSSIAN_MOVE)
        seconds_per_move = SECONDS_PER_INTEGER_MOVE * (1 + bits / 5000) * cost
    elif question is Question.LOG_TOTAL:
        seconds_per_move /= 2  # there is no pass backwards
    budget = seconds_to_beat / seconds_per_move
    # If every vertex has d entries, there are about as many states as ways to take half of d.
    degrees = np.bincount(block.row)[: block.rows], np.bincount(block.column)[: block.columns]
    least = int(min(degrees[0].min(), degrees[1].min(), 64))
    if math.comb(least, least // 2) > budget:
        return None
    keep = question in (Question.CHANCES, Question.DRAWS)
    foresee, weighted = request.seconds < PATIENT_SECONDS, question is not Question.TOTAL
    law = route_law(block, budget, foresee=foresee, keep=keep, weighted=weighted)
    return law and replace(law, seconds=law.moves * seconds_per_move)


def route_law(
    block: Problem, budget: float, *, foresee: bool = True, keep: bool = True, weighted: bool = True
) -> RouteLaw | None:
    """None if it would take more than ``budget`` moves, or with ``foresee`` if it seems so."""
    block, route = best_route(block)
    log_entries, logs = _log_entries(block, route) if weighted else (np.zeros(len(route.entry)), [])
    layer = Layer(0, np.zeros((1, route.words), np.uint64), np.zeros(1))
    stretch: list[Moves] = []
    stretches, kept, spent, width = [layer], 0, 0, route.open_columns
    widening = (np.maximum.accumulate(width[::-1])[::-1] - width).tolist()
    steps = _forward(route, log_entries, layer) if weighted else _without_weights(route)
    for number, degree in enumerate(np.diff(route.start).tolist()):
        at_once = len(layer.states) * degree * route.words
        if foresee and len(layer.states) * degree > MOVES_TO_FORESEE:
            at_once *= 2 ** min(widening[number] / 2, 100)
        if at_once > MOST_MOVES_AT_ONCE:
            return None
        if kept > MOST_MOVES_KEPT:
            stretches.append(layer._replace(states=layer.states.copy()))
            stretch, kept = [], 0
        step, share, layer, log_scale = next(steps)
        logs.append(log_scale)
        spent += len(share)
        if keep:
            stretch.append(_kept(step, share))
            kept += len(share)
        # Many of the steps to come will be as wide. A count is cheap, so it assumes fewer.
        as_wide = min(block.rows - number - 1, 200) * (1 if keep or not weighted else 0.5)
        if spent + len(share) * as_wide > budget:
            return None
    rounding = float(layer.errors[0] + 2 * EPSILON * np.abs(logs).sum())
    return RouteLaw(block, route, log_entries, math.fsum(logs), stretches, stretch, spent, rounding)


def _log_entries(block: Problem, route: Route) -> tuple[Array, list[float]]:
    """Those along the route, and the logs of the factors that were taken out of them."""
    logs, real = block.log_weight, len(route.entry)
    log_spare = np.zeros(route.column.max() + 1)
    log_spare[block.column[real:]] = logs[real:]
    along = logs[route.entry] - log_spare[route.column]
    tops = np.maximum.reduceat(along, route.start[:-1].astype(np.intp))
    return along - tops.repeat(np.diff(route.start)), [*logs[real:].tolist(), *tops.tolist()]


def _forward(
    route: Route, log_entries: Array, layer: Layer
) -> Iterator[tuple[Step, Array, Layer, float]]:
    """Each step, its moves' shares, the layer after it, and the log of the factor taken out."""
    for step in walk(route, layer.step, layer.states):
        share, log_weights, errors, top = _shares(
            layer.log_weights, layer.errors, log_entries, *step[3:], len(step.reached)
        )
        layer = Layer(step.number + 1, step.reached, log_weights, errors)
        yield step, share, layer, top


def _without_weights(route: Route) -> Iterator[tuple[Step, Array, Layer, float]]:
    """Like ``_forward``, where only the number of moves is wanted."""
    for step in walk(route):
        yield step, step.edge, Layer(step.number + 1, step.reached, np.empty(0)), 0.0


def _kept(step: Step, share: Array) -> Moves:
    """Copies, since a step's arrays are the fronts of longer ones."""
    arrays = step.states, step.source, step.target, step.edge
    states, source, target, edge = (array.copy() for array in arrays)
    return Moves(step.number, states, source, target, edge, share)


@kernel
def _shares(
    log_weights: Array,
    errors: Array,
    log_entries: Array,
    source: Array,
    target: Array,
    edge: Array,
    reached: int,
) -> tuple[Array, Array, Array, float]:
    """Each move's share of its target's weight; that weight's log and error; and the largest log.

    Weights stay logarithms, because a state that trails by any factor may yet win. A sum's error
    is that of its terms, in proportion to their shares.
    """
    share, top, total = np.empty(len(edge)), np.empty(reached), np.empty(reached)
    error, largest = np.empty(reached), -np.inf
    for state in range(reached):
        top[state], total[state], error[state] = -np.inf, 0.0, 0.0
    for move in range(len(edge)):
        share[move] = log_weights[source[move]] + log_entries[edge[move]]
        top[target[move]] = max(top[target[move]], share[move])
    for move in range(len(edge)):
        behind = share[move] - top[target[move]]
        own = errors[source[move]] + 2 * EPSILON * (4 - share[move])  # no log is above 0
        share[move] = math.exp(behind) if behind else 1.0
        total[target[move]] += share[move]
        error[target[move]] += share[move] * own
    for move in range(len(edge)):
        share[move] /= total[target[move]]
    for state in range(reached):
        if total[state] != 1:
            top[state] += math.log(total[state])
            error[state] = error[state] / total[state] + EPSILON * total[state]
        largest = max(largest, top[state])
    for state in range(reached):
        top[state] -= largest
    return share, top, error, largest


@kernel
def _flow_back(
    chance: Array,
    states: Array,
    source: Array,
    target: Array,
    edge: Array,
    share: Array,
    lapsing: Array,
    slot: Array,
    taken: Array,
    left: Array,
) -> Array:
    """The chances of the states before a step, from those after it.

    Adds to the chance that each edge is ``taken``, and that a lapsing column is ``left`` free.
    """
    before = np.zeros(len(states))
    for move in range(len(edge)):
        flow = chance[target[move]] * share[move]
        before[source[move]] += flow
        taken[edge[move]] += flow
        for option in lapsing:
            if option != edge[move] and not contains(states[source[move]], slot[option]):
                left[option] += flow
    return before


@kernel
def _step_back(
    state: Array,
    source: Array,
    target: Array,
    edge: Array,
    share: Array,
    uniform: Array,
    out: Array,
) -> None:
    latest, previous = np.full(len(edge), -1, np.int32), np.empty(len(edge), np.int32)
    for move in range(len(edge)):  # list the moves into each state
        previous[move], latest[target[move]] = latest[target[move]], move
    for draw in range(len(state)):
        move, rest = latest[state[draw]], uniform[draw]
        while rest >= share[move] and previous[move] >= 0:
            move, rest = previous[move], rest - share[move]
        state[draw], out[draw] = source[move], edge[move]
