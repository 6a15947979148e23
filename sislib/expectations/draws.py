"""Fair, unweighted draws."""

from typing import Any

import numpy as np

from ..base.checks import whole_number
from ..base.shared_docs import documented
from ..chains.agreement import warn_of_disagreement
from ..chains.chain import METHOD as BY_CHAINS
from ..exact.methods import computed
from ..graphs.bordered import Problem
from ..graphs.containers import Matrix, names_of
from ..graphs.entries import Weights
from ..graphs.negligible import without_negligible
from ..graphs.reduction import forced_and_blocks, with_a_matching
from ..results.marginals import RandomMatchings
from ..results.weighted_mean import check_room
from ..running.runner import Location, Runner, Seed
from ..stored.subject import Subject
from .rejection import rejection
from .source import DRAWS, Laws, matchings_of, plan_source


@documented
def random_matchings(
    A: Matrix,
    size: int = 1,
    *,
    max_samples: int | None = None,
    unmatched_rows: Weights = 0,
    unmatched_columns: Weights = 0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Location = None,
    progress: bool | None = None,
) -> RandomMatchings:
    """Draw independent matchings, each in proportion to the product of its entries.

    For a 0/1 matrix, that is uniformly.

    Parameters
    ----------
    {matrix}
    size : int, default 1
        How many to draw.
    max_samples : int, optional
        A cap on the trial that finds how long a Markov chain must run, where chains are used.
    {unmatched}
    {running}

    Returns
    -------
    RandomMatchings
        The draws. Its ``exact`` says whether their law is exactly the target, to rounding.

    Raises
    ------
    ValueError
        If an argument is not valid, or if there is no matching. The message then names some rows
        that have too few columns between them.
    TooLargeError
        If the draws would hold more than 1e9 entries.

    Warns
    -----
    ReliabilityWarning
        If trial chains from different starts still disagree at the length that is used.

    Notes
    -----
    These methods are ours, and not the paper's. Entries whose chances add up to less than 1e-13
    are left out. A block that is small, or sparse with few columns in play at a time, is drawn by
    a recursion. A dense one is drawn by rejection, with the bound of Huber and Law [1]_. Both have
    exactly the right law. For any other block, each draw is the end of a Markov chain of its own,
    run for as long as trial chains needed to forget their starts.

    References
    ----------
    .. [1] M. Huber and J. Law, "Fast approximation of the permanent for very dense problems",
       Proceedings of SODA (2008), 681-689.

    Examples
    --------
    >>> import numpy as np
    >>> from sislib import random_matchings
    >>> draws = random_matchings(1 - np.eye(5), 3, rng=1)  # three derangements
    >>> draws.exact, draws.matchings.shape, bool((draws.matchings != np.arange(5)).all())
    (True, (3, 5), True)
    """
    size = whole_number("size", size, minimum=0)
    max_samples = None if max_samples is None else whole_number("max_samples", max_samples)
    runner = Runner(rng, workers, executor, checkpoint, progress)
    problem = with_a_matching(A, unmatched_rows, unmatched_columns)
    check_room(size, problem.rows)
    lighter = without_negligible(problem)[0].renumbered()
    source, disagreement = plan_source(lighter, *exact_draws(lighter, size), runner, max_samples)
    runner.resume(Subject(("draws",), problem, size))
    if disagreement:
        warn_of_disagreement(disagreement, stacklevel=2)
    batches, method = [matchings_of(problem, 0, [])], None if size else source.method
    with runner.run(source, source.sizes, size) as results:
        for arrays in results:
            batches.append(arrays["matchings"])
            method = method if method == BY_CHAINS else str(arrays["method"])
    is_exact, matchings = method != BY_CHAINS, np.concatenate(batches)
    return RandomMatchings(matchings, is_exact, not disagreement, str(method), *names_of(A))


def exact_draws(problem: Problem, size: int) -> tuple[Laws, list[Problem]]:
    """A way to draw from each block that has an exact one, and the blocks that have none."""
    laws, wide = [], []
    for block in forced_and_blocks(problem)[1]:
        if law := computed(block, DRAWS) or rejection(block, size):
            laws.append(law)
        else:
            wide.append(block)
    return laws, wide
