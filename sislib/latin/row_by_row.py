"""The paper's estimator of Latin rectangles, as a task for the runner."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..paper.section_4_1_latin_rectangles import latin_rectangles
from ..results.tally import Tally
from ..running.checkpoint import Arrays
from ..running.chunks import Chunk, growing_sizes


@dataclass(frozen=True)
class RowByRow:
    """The sampler of ``rows`` × ``n`` rectangles; with ``keep``, it returns them too."""

    n: int
    rows: int
    keep: bool

    @property
    def identity(self) -> tuple[object, ...]:
        return "latin row by row 1", self.n, self.rows, self.keep

    @property
    def seconds_each(self) -> float:
        """Nominal. It sets the chunks' sizes, so a change would orphan saved runs."""
        return self.rows * self.n * (1.5e-7 + 2e-9 * self.n)

    def sizes(self, total: int) -> Iterator[int]:
        return growing_sizes(total, self.seconds_each)

    def __call__(self, chunk: Chunk) -> Arrays:
        rectangles, log_weights = latin_rectangles(self.rows, self.n, chunk.size, chunk.rng())
        kept: Arrays = {"log_weights": log_weights, "rectangles": rectangles} if self.keep else {}
        return {"tally": Tally.of_samples(log_weights).to_array(), **kept}
