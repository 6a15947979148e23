"""The names under which checkpoints of format 1 filed each kind of run.

That format has one digest, of a sampler's name and of what it was given. So the only way to tell
whether such a file belongs to a problem is to try each name that a release could have used. This
module has to know the samplers, and is loaded only when a checkpoint is not plainly today's.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from ..base.checks import TooLargeError
from ..chains.chain import METHOD as BY_CHAINS
from ..exact import route_law, subset_law
from ..exact.methods import Split, split
from ..expectations.draws import exact_draws
from ..expectations.marginals import CHANCES
from ..expectations.source import Source, nearest_power_of_2
from ..graphs.bordered import Problem
from ..graphs.matrices import matrix_identity
from ..graphs.negligible import LEAST_SIDE, without_negligible
from ..samplers.averaging import averaging
from ..samplers.bounded import bounded
from ..samplers.branching import branching
from ..samplers.target import Target
from .checkpoint import fingerprints_after
from .subject import Identity, Maker, Notes, Subject

INDEPENDENT = "contraction 1", "branching 1", "averaging 1"
OTHERS = "sweep 2", "sweep 1", "optional sweep 2", "optional sweep 1", "cavity 1"
SURELY_COMPUTED = 12  # the order up to which release 0.2.0 computed every block
RECURSIONS = subset_law, route_law  # the only exact methods of release 0.2.0
BURN_INS = [2**power for power in range(32)]
MOST_PER_CHAIN = 512

IsSaved = Callable[[str], bool]
Found = Iterator[tuple[str, Maker]]  # a file's digest, and who made its chunks


def recognised(subject: Subject, is_saved: IsSaved) -> tuple[str, Maker] | None:
    """The digest under which a file of format 1 holds this run, if one does."""
    question, *options = subject.question
    if subject.problem is None:  # a task that is the only way to answer its question
        return next(_named(subject.identity, [()], is_saved), None)
    return next(READERS[str(question)](subject.problem, subject.plan, is_saved, *options), None)


def _named(
    head: Identity, tails: Any, is_saved: IsSaved, notes: Callable[..., Notes] = lambda *_: {}
) -> Found:
    """Those of the names ``head + tail`` that are saved. ``notes`` is given the tail."""
    digest_with = fingerprints_after(*head)
    for tail in tails:
        if is_saved(digest := digest_with(*tail)):
            yield digest, Maker(str(head[0]), notes(*tail))


def _totals(
    problem: Problem, parts: Split, is_saved: IsSaved, method: str, proven: bool, *own: Any
) -> Found:
    if any(choice is not None for choice in own):  # no release took a Q or an order of the rows
        return
    names = ("bounded 1", *INDEPENDENT) if proven else INDEPENDENT + OTHERS
    for given in _inputs(whole := Target(problem)):
        for name in names if method == "auto" else ():
            for digest, _ in _named((name, *given), [()], is_saved):
                yield digest, Maker(name, _notes(name, given, parts))
        for label in method, *(("look ahead", "paper") if method == "auto" else ()):
            for found in _named(("sequential 1", *given), [(label, False, None)], is_saved):
                if label != "paper" or method == label or _chose_paper(whole):
                    yield found


def _weighted(problem: Problem, sampler: Identity, is_saved: IsSaved, *_: Any) -> Found:
    """``sampler`` is the identity of today's, which ends with its options."""
    for given in _inputs(Target(problem)):
        yield from _named(("sequential 1", *given), [sampler[-3:]], is_saved)


def _inputs(whole: Target) -> Iterator[Identity]:
    for words in (), ("rest of",), ("contracted",), ("contracted", "rest of"):
        yield *words, *whole.problem.identity
    try:
        square = matrix_identity(whole.matrix)
    except TooLargeError:
        return
    yield square
    yield "part", *square


def _chose_paper(whole: Target) -> bool:
    """Whether the ``auto`` of release 0.1.0 wrote the file that ``method="paper"`` also writes."""
    return "paper" in whole.best_sequential().identity[-3:]


def _notes(name: str, given: Identity, parts: Split) -> Notes:
    build = {"bounded 1": bounded, "branching 1": branching, "averaging 1": averaging}.get(name)
    if build is None:
        return {}
    words = {word for word in given if isinstance(word, str)}
    is_small = all(method.block.rows <= SURELY_COMPUTED for method in parts.done)
    is_rest = parts.left and ("rest of" in words or ("part" in words and is_small))
    target = Target.rest_of(parts) if is_rest else Target(parts.problem)
    target = target.without_thin_stretches() if "contracted" in words else target
    return build(target.matrix, target.scaling).notes


def _chances(problem: Problem, parts: Split, is_saved: IsSaved) -> Found:
    """Release 0.3.0 split a problem as we do. Release 0.2.0 left no light entry out."""
    yield from _visits(parts, is_saved)
    if min(problem.rows, problem.columns) >= LEAST_SIDE:
        yield from _visits(split(problem, CHANCES, allowed=0, methods=RECURSIONS), is_saved)


def _visits(parts: Split, is_saved: IsSaved) -> Found:
    if parts.left:
        rest = parts.rest
        yield from _named(
            ("loop chain 1", *rest.identity), [()], is_saved, lambda: {"entry": rest.entry}
        )


def _means(problem: Problem, parts: Split, is_saved: IsSaved) -> Found:
    """The chains' pace depended on the samples that were asked for, so every pace is tried."""
    paces = (
        (burn_in, nearest_power_of_2(8 * burn_in / max(per_chain, MOST_PER_CHAIN // 4)), per_chain)
        for burn_in, per_chain in product(BURN_INS, range(1, MOST_PER_CHAIN + 1))
    )
    return _matchings(Source(problem, parts.done), paces if parts.left else None, is_saved)


def _draws(problem: Problem, size: int, is_saved: IsSaved) -> Found:
    lighter = without_negligible(problem)[0].renumbered()
    for drawn in (lighter, problem)[: 1 + (len(lighter) < len(problem))]:  # 0.2.0 left nothing out
        laws, wide = exact_draws(drawn, size)
        paces = [(burn_in, 1, 1) for burn_in in BURN_INS] if wide else None
        yield from _matchings(Source(drawn, laws), paces, is_saved)


def _matchings(source: Source, paces: Any, is_saved: IsSaved) -> Found:
    """A pace is the burn-in, the spacing, and the samples of a chain. Exact laws have none."""
    head = "matchings 1", *source.problem.identity, source.kinds
    method = BY_CHAINS if paces else source.method
    return _named(
        head, paces or [(0, 1, 1)], is_saved, lambda *pace: {"per_chain": pace[2], "method": method}
    )


READERS: dict[str, Callable[..., Found]] = {
    "total": _totals,
    "weighted": _weighted,
    "chances": _chances,
    "means": _means,
    "draws": _draws,
}
