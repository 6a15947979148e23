"""Weighted perfect matchings, and the expectations and marginals that they give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .base.checks import one_of, whole_number
from .base.compiled import Array, Arrays
from .base.shared_docs import documented
from .graphs.containers import Matrix, is_sparse, names_of
from .graphs.matrices import edge_rows, with_entries
from .graphs.reduction import with_a_matching
from .results.average import CHANCE, Average, widened_for_rare_values
from .results.values import Bounds
from .results.weighted_mean import Weighted, check_room, unbiased_error
from .running.runner import Location, Runner, Seed
from .running.stopping import METHODS, Goal
from .samplers.choice import Sampling
from .samplers.own_proposal import OwnProposal
from .samplers.target import Target
from .stored.subject import Subject


@dataclass(frozen=True, repr=False, eq=False)
class MatchingSample(Weighted):
    """Independent weighted matchings, as `sample_matchings` returns them.

    Expectations are over matchings drawn in proportion to the product of their entries, which
    is uniformly for a 0/1 matrix.

    Attributes
    ----------
    log_weights : numpy.ndarray
        For each matching, the log of the product of its entries over the probability of drawing it.
    estimate : Estimate
        The mean weight, which estimates the permanent.
    matchings : numpy.ndarray
        ``matchings[s, i]`` is the column of row i in sample s.
    edges : scipy.sparse.csr_array
        The matrix without the edges that lie in no perfect matching. If its weights were
        logarithms, this holds the scaling Q^A in their place.
    row_names, column_names : sequence
        Those that came with the matrix, or else numbers from 0.
    sparse_input : bool
        Whether the matrix was sparse, and so whether `marginals` are.

    Examples
    --------
    >>> from sislib import sample_matchings
    >>> sample = sample_matchings([[1, 1, 0], [1, 1, 1], [0, 1, 1]], 20_000, rng=1)
    >>> sample.matchings.shape, round(sample.estimate.value)
    ((20000, 3), 3)
    >>> round(float(sample.expectation(lambda matching: matching[0] == 0)), 1)
    0.7
    """

    matchings: Array
    edges: sparse.csr_array
    row_names: Sequence[Any]
    column_names: Sequence[Any]
    sparse_input: bool

    @property
    def cv(self) -> Average:
        """The weights' standard deviation over their mean, with its error by the delta method.

        It is `reliable` only if the count is. Even then, rare large weights can make it too low.
        """
        weights, count = self.weights * len(self), len(self)
        cv = float(weights.std()) if weights.std() > 1e-7 else 0.0  # equal, but for rounding
        influence = (weights**2 - 2 * (1 + cv**2) * weights) / (2 * cv) if cv else 0 * weights
        error = float(unbiased_error(influence.var() / count, count))
        return Average(cv, error, count, reliable=self.estimate.reliable, limits=(0.0, np.inf))

    @documented
    def expectation(
        self, f: Callable[[Array], Any], *, vectorized: bool = False, bounds: Bounds = None
    ) -> Average:
        """Estimate the mean of a function of the matching.

        Parameters
        ----------
        f : callable
            Takes an array with each row's column. Returns a number or an array, real or complex.
        vectorized : bool, default False
            Whether `f` takes all the matchings at once, one to a row, and returns a value for each.
        {bounds}

        Returns
        -------
        Average
            The paper's J_N(f): the sum of each value times its weight, over the sum of the weights.
            The standard error is that of the delta method.

        Raises
        ------
        ValueError
            If a value of `f` is not finite, or is outside `bounds`.

        Warns
        -----
        ReliabilityWarning
            If the values of `f` suggest that the interval should not be trusted.
        """
        return self._expectation(f, self.matchings, vectorized, bounds)

    def marginals(self) -> Average:
        """Estimate the chance that each edge is in the matching.

        Returns
        -------
        Average
            The chances and their errors, as matrices that are sparse if the given one was.
        """
        average = self._edge_marginals()
        matrices = [
            with_entries(self.edges, part) for part in (average.mean, average.standard_error)
        ]
        mean, error = matrices if self.sparse_input else [part.toarray() for part in matrices]
        return average.with_values(mean, error)

    def named_marginals(self) -> list[tuple[Any, Any, Average]]:
        """List the edges that lie in some perfect matching, each with its chance.

        Returns
        -------
        list of tuple
            The row's name, the column's name, and the chance as an `Average`.
        """
        average = self._edge_marginals()
        ends = zip(edge_rows(self.edges).tolist(), self.edges.indices.tolist(), strict=True)
        return [
            (self.row_names[row], self.column_names[column], average[edge])
            for edge, (row, column) in enumerate(ends)
        ]

    def _edge_marginals(self) -> Average:
        n, weights, squared = self.edges.shape[0], self.weights, np.square(self.weights)
        chance, squares = np.zeros(self.edges.nnz), np.zeros(self.edges.nnz)
        for row in range(n):
            own = slice(self.edges.indptr[row], self.edges.indptr[row + 1])
            chance[own] = np.bincount(self.matchings[:, row], weights, n)[self.edges.indices[own]]
            squares[own] = np.bincount(self.matchings[:, row], squared, n)[self.edges.indices[own]]
        # The sum of w² (1[edge] - chance)², over the samples with the edge and those without.
        scatter = squares * (1 - chance) ** 2 + np.maximum(squared.sum() - squares, 0) * chance**2
        forced = (np.diff(self.edges.indptr) == 1)[edge_rows(self.edges)]
        error = np.where(forced, 0, unbiased_error(scatter, len(self)))
        error = widened_for_rare_values(error, ~forced, 1 / squared.sum())
        chance = np.where(forced, 1, chance.clip(*CHANCE))
        return Average(chance, error, len(self), reliable=self.estimate.reliable, limits=CHANCE)


@documented
def sample_matchings(
    A: Matrix,
    samples: int,
    *,
    method: str = "auto",
    Q: Matrix | None = None,
    row_order: Sequence[int] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Location = None,
    progress: bool | None = None,
) -> MatchingSample:
    """Draw weighted perfect matchings, with the paper's algorithm or our variant of it.

    Parameters
    ----------
    {matrix}
    samples : int
        How many to draw.
    method : {"auto", "paper", "uniform"}, default "auto"
        ``"paper"`` is Algorithm 1 with the scaling Q^A, and ``"uniform"`` is the same with Q = A.
        ``"auto"`` is ours: the row with the fewest choices goes next, and it favours the columns
        that other rows need least. If a short trial finds the paper's way better, it uses that.
    {proposal}
    {running}

    Returns
    -------
    MatchingSample
        The matchings, their weights, and the estimate of the permanent that they give.

    Raises
    ------
    ValueError
        If an argument is not valid, or if there is no perfect matching.
    TooLargeError
        If the samples would hold more than 1e9 entries.

    Warns
    -----
    ReliabilityWarning
        If the weights are too uneven for intervals from them to be trusted.

    See Also
    --------
    random_matchings : Draws that need no weights.

    Notes
    -----
    The matchings are not drawn from the target law. Each carries a weight that corrects for that:
    the product of its entries, over the probability that the algorithm had of building it. See
    Algorithm 1 of [1]_.

    References
    ----------
    {paper}

    Examples
    --------
    >>> import numpy as np
    >>> from sislib import sample_matchings
    >>> sample = sample_matchings(np.ones((6, 6)), 20_000, rng=1)
    >>> fixed_points = sample.expectation(lambda matching: (matching == np.arange(6)).sum())
    >>> round(float(fixed_points), 1)
    1.0
    """
    one_of("method", method, METHODS)
    samples = whole_number("samples", samples)
    runner = Runner(rng, workers, executor, checkpoint, progress)
    target = Target(problem := with_a_matching(A))
    check_room(samples, problem.rows)
    if (own := OwnProposal.checked(Q, row_order, problem, method)) or method != "auto":
        target.sampler = target.algorithm_1(method, *own, keep=True)
    else:
        target.sampler = target.best_sequential(keep=True)
    runner.resume(Subject(("weighted", method, *own), problem, target.sampler.identity))
    chunks: list[Arrays] = []
    count = Sampling(target, method, Goal(samples)).run(runner, chunks.append)
    row_names, column_names = names_of(A)
    return MatchingSample(
        log_weights=np.concatenate([chunk["log_weights"] for chunk in chunks]),
        estimate=count,
        matchings=np.concatenate([chunk["matchings"] for chunk in chunks]),
        edges=target.matrix,
        row_names=row_names,
        column_names=column_names,
        sparse_input=is_sparse(A),
    )
