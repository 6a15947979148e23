"""A matrix, with an account of how it was read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..graphs.containers import NamedMatrix, unwrapped
from .options import no_edge

MAX_SKIPPED_SHOWN = 5
MAX_CHARACTERS_SHOWN = 60  # of a skipped line


class Skipped(NamedTuple):
    """A line that gave no entry and no name. Blank lines are not listed."""

    line: int
    reason: str
    text: str


@dataclass(frozen=True)
class MatrixFile(NamedMatrix):
    """A `NamedMatrix` that came from a file, as `read_named_matrix` returns it.

    Attributes
    ----------
    values : numpy.ndarray, scipy.sparse.csr_array or Logs
        The entries.
    row_names, column_names : tuple of str
        The file's names, or else numbers from 1.
    layout : str
        ``"table"``, ``"edges"``, or the name of the format.
    details : tuple of str
        What else was decided, such as where the names were.
    skipped : tuple
        The titles, comments and other lines that were left out, each as (line, reason, text).
    doubts : tuple of str
        Always empty, since a file that leaves a doubt is refused.
    logs : bool
        Whether the entries were read as natural logs.

    Examples
    --------
    >>> import numpy as np
    >>> from sislib import exact_permanent
    >>> from sislib.reading import MatrixFile
    >>> matrix = MatrixFile(np.array([[1, 2], [0, 3]]), ("Ann", "Bo"), ("north", "south"))
    >>> exact_permanent(matrix), matrix.entries
    (3, 3)
    """

    layout: str = "table"
    details: tuple[str, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    doubts: tuple[str, ...] = ()
    logs: bool = False

    def noting(self, *details: str, skipped: Iterable[Skipped] = ()) -> "MatrixFile":
        """Add to the account of how it was read.

        Parameters
        ----------
        *details : str
            More things that were decided.
        skipped : iterable, optional
            More lines that were left out.

        Returns
        -------
        MatrixFile
            A copy that shares the entries.

        Examples
        --------
        >>> import numpy as np
        >>> from sislib.reading import MatrixFile
        >>> MatrixFile(np.ones((1, 1)), ("a",), ("x",)).noting("by hand").details
        ('by hand',)
        """
        lines = tuple(sorted({*self.skipped, *skipped}))
        return replace(self, details=(*self.details, *details), skipped=lines)

    @property
    def entries(self) -> int:
        """How many entries are edges: those that are not 0 or, among logs, not ``-inf``."""
        values = unwrapped(self)
        stored = values.data if sparse.issparse(values) else values
        return int(np.count_nonzero(stored != no_edge(self.logs)))

    def record(self) -> dict[str, Any]:
        """Say how it was read, for JSON.

        Returns
        -------
        dict
            Its ``layout``, ``details``, ``shape``, ``entries``, ``skipped`` and ``doubts``.

        Examples
        --------
        >>> import numpy as np
        >>> from sislib.reading import MatrixFile
        >>> MatrixFile(np.ones((1, 2)), ("a",), ("x", "y")).record()["shape"]
        [1, 2]
        """
        return {
            "layout": self.layout,
            "details": list(self.details),
            "shape": list(unwrapped(self).shape),
            "entries": self.entries,
            "skipped": [line._asdict() for line in self.skipped],
            "doubts": list(self.doubts),
        }

    def summary(self) -> dict[str, str]:
        """Say how it was read, as the commands print it.

        Returns
        -------
        dict
            Lines of text, under the labels ``read as``, ``shape`` and perhaps ``skipped``.

        Examples
        --------
        >>> import numpy as np
        >>> from sislib.reading import MatrixFile
        >>> MatrixFile(np.ones((1, 2)), ("a",), ("x", "y")).summary()
        {'read as': 'table', 'shape': '1 × 2, with 2 non-zero entries'}
        """
        rows, columns = unwrapped(self).shape
        noun = "entry" if self.entries == 1 else "entries"
        kind = "finite" if self.logs else "non-zero"
        lines = {
            "read as": "; ".join([self.layout, *self.details]),
            "shape": f"{rows:,} × {columns:,}, with {self.entries:,} {kind} {noun}",
        }
        if self.skipped:
            lines["skipped"] = _told(self.skipped)
        return lines


def named(
    values: Any, rows: Sequence[str] = (), columns: Sequence[str] = (), **account: Any
) -> MatrixFile:
    """A side without names is numbered from 1."""
    numbers = [map(str, range(1, size + 1)) for size in values.shape]
    return MatrixFile(values, tuple(rows or numbers[0]), tuple(columns or numbers[1]), **account)


def _told(skipped: tuple[Skipped, ...]) -> str:
    """A run of comments is given by its ends, and any other line is quoted."""
    told = []
    for _, run in groupby(skipped, lambda line: line.reason == "comment" or line):
        (line, reason, text), *rest = run
        quoted = f"line {line} ({reason}: {text[:MAX_CHARACTERS_SHOWN]!r})"
        told.append(f"lines {line} to {rest[-1].line} (comments)" if rest else quoted)
    more = len(told) - MAX_SKIPPED_SHOWN
    return "; ".join(told[:MAX_SKIPPED_SHOWN]) + f"; and {more:,} more" * (more > 0)
