"""The names under which checkpoints of format 1 filed a count.

That format has one digest, of a sampler's name and of what it was given. So the only way to tell
whether such a file belongs to a problem is to try each name that a release could have used.
"""

from collections.abc import Iterator

from ..base.checks import TooLargeError
from ..exact.methods import Split
from ..graphs.matrices import matrix_identity
from ..running.earlier import Former, Identity, IsSaved, Notes
from .averaging import averaging
from .bounded import bounded
from .branching import branching
from .choice import best_sequential
from .target import Target

INDEPENDENT = "contraction 1", "branching 1", "averaging 1"
OTHERS = "sweep 2", "sweep 1", "optional sweep 2", "optional sweep 1", "cavity 1"
SURELY_COMPUTED = 12  # the order up to which release 0.2.0 computed every block


def former_count(
    parts: Split, method: str, proven: bool, own_choices: Identity, is_saved: IsSaved
) -> Former | None:
    """``parts`` is today's split of the problem. No release took a Q or an order of the rows."""
    if any(choice is not None for choice in own_choices):
        return None
    names = (
        () if method != "auto" else ("bounded 1", *INDEPENDENT) if proven else INDEPENDENT + OTHERS
    )
    whole = Target(parts.problem)
    for given in _inputs(whole):
        for name in names:
            if is_saved((name, *given)):
                return Former((name, *given), _notes(name, given, parts))
        for label in method, *(("look ahead", "paper") if method == "auto" else ()):
            identity = "sequential 1", *given, label, False, None
            if is_saved(identity) and (label != "paper" or method == label or _chose_paper(whole)):
                return Former(identity)
    return None


def former_matchings(target: Target, sampler: Identity, is_saved: IsSaved) -> Former | None:
    """``sampler`` is the identity of today's, which ends with its options."""
    for given in _inputs(target):
        if is_saved(identity := ("sequential 1", *given, *sampler[-3:])):
            return Former(identity)
    return None


def _inputs(whole: Target) -> Iterator[Identity]:
    for words in (), ("rest of",), ("contracted",), ("contracted", "rest of"):
        yield *words, *whole.problem.identity
    try:
        square = matrix_identity(whole.graph.matrix)
    except TooLargeError:
        return
    yield square
    yield "part", *square


def _chose_paper(whole: Target) -> bool:
    """Whether the ``auto`` of release 0.1.0 wrote the file that ``method="paper"`` also writes."""
    return "paper" in best_sequential(whole.graph, whole.scaling, keep=False)[0].identity[-3:]


def _notes(name: str, given: Identity, parts: Split) -> Notes:
    build = {"bounded 1": bounded, "branching 1": branching, "averaging 1": averaging}.get(name)
    if build is None:
        return {}
    words = {word for word in given if isinstance(word, str)}
    is_small = all(method.block.rows <= SURELY_COMPUTED for method in parts.done)
    is_rest = parts.left and ("rest of" in words or ("part" in words and is_small))
    target = Target.rest_of(parts) if is_rest else Target(parts.problem)
    target = target.without_thin_stretches() if "contracted" in words else target
    return build(target.graph.matrix, target.scaling).notes
