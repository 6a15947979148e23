"""``auto`` pays only for trials that could win."""

import numpy as np
import pytest

from benchmarks.choice import by_auto, scan, target_of
from sislib.samplers import sweep


@pytest.mark.parametrize(
    ("case", "winner"),
    [
        ((np.random.default_rng(0).random((700, 700)) < 0.12,), "averaging"),
        (scan(np.random.default_rng(0), 100, 120, 22), "optional sweep"),
    ],
    ids=["many choices", "a border"],
)
def test_the_square_sweep_is_not_tried_where_it_cannot_win(case, winner, monkeypatch):
    monkeypatch.setattr(sweep, "trial", lambda *_: pytest.fail("it was tried"))
    assert by_auto(target_of(case)).identity[0].startswith(winner)
