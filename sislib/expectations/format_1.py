"""The names under which checkpoints of format 1 filed chains and draws."""

from ..chains.agreement import Visits
from ..exact import route_law, subset_law
from ..exact.method import Request
from ..exact.methods import Split, split
from ..graphs.negligible import LEAST_SIDE
from ..running.earlier import Former, IsSaved
from .source import Source

RECURSIONS = subset_law, route_law  # the only exact methods of release 0.2.0


def former_marginals(parts: Split, request: Request, is_saved: IsSaved) -> Former | None:
    """Release 0.3.0 split a problem as we do. Release 0.2.0 left no light entry out."""
    problem = parts.problem
    if not (parts.left and is_saved(Visits.identity_of(parts.rest))):
        if min(problem.rows, problem.columns) < LEAST_SIDE:
            return None
        parts = split(problem, request, allowed=0, methods=RECURSIONS)
    if parts.left and is_saved(identity := Visits.identity_of(parts.rest)):
        return Former(identity, {"entry": parts.rest.entry})
    return None


def former_source(source: Source, is_saved: IsSaved) -> Former | None:
    return Former(source.identity, source.notes) if is_saved(source.identity) else None
